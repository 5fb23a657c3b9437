"""The one list of the places where the theory differs from nature, gathered from the kinds and the probes.

Results take their `warnings` and `notes` from it, and docs/theory.md its table. This module loads no numerical library.
"""

from lwcore.declared.caution import Caution, Facts, cautioned
from lwcore.requests.parts import PARTS, parts_of

# A uniform gas's stand first. Another kind may repeat them for a gas within it.
CAUTIONS: dict[str, Caution] = {}
for _caution in (it for part in PARTS for it in part.cautions):
    CAUTIONS.setdefault(_caution.name, _caution)


def cautions_of(result: Facts, theory: str | None) -> dict[str, list[str]]:
    """Its `warnings` and `notes`. Without the `theory`, none is added that holds for only one."""
    return cautioned({**result, "theory": theory}, (it for part in parts_of(result["kind"]) for it in part.cautions))


def as_table() -> str:
    rows = (f"| {it.level[:-1]} | {it.where} | {it.with_figures_as('…')} |" for it in CAUTIONS.values())
    return "\n".join(["| a | is given for | and says |", "|---|---|---|", *rows])


if __name__ == "__main__":
    print(as_table())
