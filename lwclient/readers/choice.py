"""Which columns of a table name the gas. A lab's table often holds more than is needed; the rest is carried."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lwclient.readers.lab_headings import Reading, lab_heading
from lwclient.readers.names import (
    ATOMS,
    COUPLINGS,
    KEY_COLUMNS,
    LAB_COLUMNS,
    NAMED_BY,
    REQUEST_COLUMNS,
    SIZES,
    can_meet,
    field_named,
    spelled_out,
)
from lwcore.model.lab import BOXES, TRAP_FREQUENCIES

ROLES = (KEY_COLUMNS, COUPLINGS, SIZES, ATOMS)  # a gas takes one of each
# These, and any column in a unit other than its field's, count only where the gas is incomplete without them.
ONLY_IF_NEEDED = {"B_G", "mixture", *BOXES.values()}

Readings = dict[int, Reading]  # by the index of the column


def reading_of(heading: str) -> Reading | None:
    name = field_named(heading, lab=True)
    return Reading(name) if name else lab_heading(heading)


@dataclass(frozen=True)
class Choice:
    """What the user says beside the table. Headings are `spelled_out`."""

    given: Mapping[str, Any] = field(default_factory=dict)  # fields for every row, by their flat names
    chosen: Mapping[str, Reading] = field(default_factory=dict)
    carried: Collection[str] = ()

    def is_carried(self, heading: str) -> bool:
        return bool(self.carried) and spelled_out(heading) in self.carried

    def readings(self, headings: Sequence[str]) -> Readings:
        spelled = map(spelled_out, headings) if self.chosen else ()
        chosen = {i: self.chosen[it] for i, it in enumerate(spelled) if it in self.chosen}
        found = {
            i: it for i, heading in enumerate(headings) if not self.is_carried(heading) and (it := reading_of(heading))
        }
        for pick in chosen.values():
            found = {i: it for i, it in found.items() if not _is_rival(it.column, pick.column)}
        found = dict(sorted((found | chosen).items()))
        if NAMED_BY in _names(found) and "T_nK" in headings:  # a table of results has our own names for lab units
            return {i: it for i, it in found.items() if it.column not in LAB_COLUMNS or it.column == headings[i]}
        if not self._is_in_lab(_names(found), _names(chosen)):
            return {i: it for i, it in found.items() if it.column not in LAB_COLUMNS}
        return self._needed(found, chosen)

    def _is_in_lab(self, names: set[str], chosen: set[str]) -> bool:
        """Beside T/TF and 1/kFa a gas is complete, so lab columns count only if a flag or the choice has one too."""
        known, keys = names.union(self.given), (names & KEY_COLUMNS or KEY_COLUMNS.intersection(self.given)) - {"T_nK"}
        if not keys:
            return "T_nK" in known
        if keys != {"T_over_TF"}:
            return False
        couplings = known & COUPLINGS
        return bool(LAB_COLUMNS & chosen.union(self.given)) or (bool(couplings) and couplings <= LAB_COLUMNS)

    def _needed(self, found: Readings, chosen: Readings) -> Readings:
        known = _names(found).union(self.given)
        if known & SIZES - {"atom_number"} and not known & {TRAP_FREQUENCIES[0], *BOXES.values()}:
            found = {i: it for i, it in found.items() if it.column != "atom_number"} | chosen
        firm = {i: it for i, it in found.items() if not it.unit and it.column not in ONLY_IF_NEEDED}
        counted = {i: it for i, it in firm.items() if it.column not in TRAP_FREQUENCIES} | chosen

        def has(*columns: str) -> bool:
            return not _names(counted).union(self.given).isdisjoint(columns)

        def take(among: Readings, *columns: str) -> None:
            counted.update({i: it for i, it in among.items() if it.column in columns})

        for role, columns in (*((it, it - {"B_G"}) for it in ROLES), (COUPLINGS, {"B_G"})):
            if not has(*role):
                take(found, *columns)
        is_trapped, may_be_planar = (
            has("atom_number"),
            "dimension" in _names(counted) or self.given.get("dimension") == 2,
        )
        for name in TRAP_FREQUENCIES:
            is_tight = may_be_planar and name == TRAP_FREQUENCIES[2]
            if (is_trapped or is_tight) and name not in _names(chosen):
                take(firm, name)
            if not has(name) and (has("a_a0", "B_G") if is_tight else is_trapped):
                take(found, name)
        if is_trapped and not has(TRAP_FREQUENCIES[0], *BOXES.values()):
            take(found, *BOXES.values())
        if has("B_G"):
            take(found, "mixture")
        return dict(sorted(counted.items()))


def _names(readings: Readings) -> set[str]:
    return {it.column for it in readings.values()}


def _is_rival(column: str, chosen: str) -> bool:
    if column == chosen or NAMED_BY in (column, chosen):
        return column == chosen
    name, other = REQUEST_COLUMNS[column].name, REQUEST_COLUMNS[chosen].name
    if name != other and any(column in role and chosen in role for role in ROLES):
        return True
    return not can_meet(column, chosen)
