"""The columns of a table of solves: the few that are shown, and their units."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lwcore.declared.entries import Entry
from lwcore.declared.scale import Scale
from lwcore.requests.fields import dimension_of
from lwcore.requests.parts import PARTS

SWEEP_COLUMNS = (
    *("id", "status", "beta_mu_up", "beta_mu_down", "inv_a"),
    *("T_over_TF", "inv_kFa", "contact_over_kF4", "certificate_met"),
)
FURTHER_COLUMNS = ("T_nK", "B_G", "lab_EF_kHz", *(name for part in PARTS for name in part.main_columns))  # if there
PLANAR_COUPLINGS = {"inv_a": "beta_eb", "inv_kFa": "ln_kFa"}


def columns_for(columns: Sequence[str], rows: Sequence[dict[str, Any]]) -> list[str]:
    """With a two-dimensional gas among the rows, the dimension and its couplings; those alone if there is no other."""
    dimensions = set(map(dimension_of, rows))
    if 2 not in dimensions:
        return list(columns)
    instead = {name: [name] * (3 in dimensions) + [planar] for name, planar in PLANAR_COUPLINGS.items()}
    instead["status"] = ["status", "dimension"]
    return [each for name in columns for each in instead.get(name, [name])]


def short_columns(rows: Sequence[dict[str, Any]]) -> list[str]:
    columns = columns_for(SWEEP_COLUMNS, rows)
    columns[-1:-1] = [name for name in FURTHER_COLUMNS if any(row.get(name) is not None for row in rows)]
    return columns


def column_unit(heading: str, number: Entry, scale: Scale, dimensions: Sequence[int]) -> str:
    if not any(number["unit"].values()):
        return number.get("counted_in") or "1"
    if number["fixed_in"] == "fermi" or heading.startswith("beta_"):  # its name divides the unit out
        return "1"
    return unit_by_dimension(number, replace(scale, units=number["fixed_in"] or scale.units), dimensions)


def unit_by_dimension(entry: Entry, scale: Scale, dimensions: Sequence[int]) -> str:
    names = {dimension: replace(scale, dimension=dimension).name(entry["unit"]) for dimension in dimensions}
    if len(set(names.values())) == 1:
        return names[dimensions[0]]
    return "; ".join(f"{name} where dimension = {dimension}" for dimension, name in names.items())
