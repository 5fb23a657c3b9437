"""The declarations of every kind and every probe."""

from lwcore.declared.axes import COMMON_AXES, COMMON_OPTIONS
from lwcore.declared.part import Part
from lwcore.kinds import KINDS
from lwcore.probes import PROBES

PARTS = (*(kind.part for kind in KINDS.values()), *(probe.part for probe in PROBES))

# By name, for the schema of `evaluate` and the flags of the command line.
AXES = {it.name: it for it in (*COMMON_AXES, *(axis for part in PARTS for axis in part.axes))}
OPTIONS = {it.name: it for it in (*COMMON_OPTIONS, *(option for part in PARTS for option in part.options))}
PICTURES = tuple(dict.fromkeys(name for part in PARTS for name in part.pictures))


def parts_of(kind: str) -> tuple[Part, ...]:
    """The kind's own, and then those of the probes."""
    return KINDS[kind].part, *(probe.part for probe in PROBES)
