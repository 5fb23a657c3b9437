"""Where a solve stands in the broker's sorted sets, which keep listing and the search for seeds from growing slow."""

import math
import struct
from typing import Any, NamedTuple

from lwcore import Gas
from lwcore.requests.fields import LISTED, dimension_of, kind_of, usual_couplings
from worker.records import Request
from worker.store import Manifest

CONDEMNED = "condemned"  # the results that could not be read, which are looked at again from time to time
PARAMETERS = LISTED
SEEDED_THEORY = "luttinger_ward"  # the others do not iterate
CELL = 0.25  # in inv_a and in half the difference of the two mu: about as far as a seed still helps much


class Entry(NamedTuple):
    key: str
    score: str  # as text, which Lua passes on with all its digits
    member: str


class Point(NamedTuple):
    """A gas in the coordinates in which seeds are near or far."""

    inv_a: float
    mean: float  # (mu_up + mu_down) / 2
    field: float  # (mu_up - mu_down) / 2

    @classmethod
    def of(cls, gas: Gas) -> "Point":
        return cls.at(gas.inv_a, *gas.mus)

    @classmethod
    def at(cls, inv_a: float, up: float, down: float) -> "Point":
        return cls(round(inv_a, 9) + 0.0, (up + down) / 2, (up - down) / 2)


def entries(manifest: Manifest) -> list[Entry]:
    return listing_entries(manifest.id, manifest.request, manifest.result) + seed_entries(manifest)


def seed_entries(manifest: Manifest) -> list[Entry]:
    if not is_seeded(manifest.request) or manifest.result.get("phase", "normal") != "normal":
        return []
    point = Point.at(manifest.result["inv_a"], *manifest.result["beta_mu"])
    member = " ".join([manifest.id, manifest.request["accuracy"], *map(repr, point)])
    keys = seed_keys(
        manifest.solver_version, has_spectra(manifest.request), point, dimension=dimension_of(manifest.request)
    )
    return [Entry(key, repr(point.mean), member) for key in keys]


def is_seeded(request: Request) -> bool:
    """Whether it starts from the stored normal gases nearby, and joins them if it turns out normal."""
    return request["theory"] == SEEDED_THEORY and kind_of(request) == "uniform"


def has_spectra(request: Request) -> bool:
    return request.get("spectra", True)


def parameters(request: Request, result: dict[str, Any] | None) -> dict[str, float]:
    """What was asked, completed by what was found. A polarized gas counts with its larger beta_mu."""
    known = {**(result or {}), **request, **usual_couplings(request)}
    values = {name: known[name] for name in PARAMETERS if name in known}
    return {name: max(value) if isinstance(value, list | tuple) else value for name, value in values.items()}


def listing_entries(solve_id: str, request: Request, result: dict[str, Any] | None = None) -> list[Entry]:
    return [Entry(f"by:{name}", "0", sortable(value) + solve_id) for name, value in parameters(request, result).items()]


def sortable(value: float) -> str:
    """Sixteen hex digits that sort as the numbers do. With the id appended, any member can serve as a cursor."""
    (bits,) = struct.unpack(">Q", struct.pack(">d", value + 0.0))
    return f"{bits ^ (2**64 - 1 if bits >> 63 else 2**63):016x}"


def seed_keys(
    solver_version: str, spectra: bool, point: Point, reach: int = 0, nearby: bool = True, dimension: int = 3
) -> list[str]:
    """Sets sorted by mean mu: those of the point's very coupling, and those of the `nearby` cells within `reach`."""
    steps = range(-reach, reach + 1)
    couplings = [f"={point.inv_a!r}", *(str(_cell(point.inv_a) + step) for step in steps if nearby)]
    family = "seeds" if spectra else "thermal-seeds"  # apart, or a dense table would hide every seed with spectra
    family += "" if dimension == 3 else f"-{dimension}d"
    return [f"{family}:{solver_version}:{c}:{_cell(point.field) + step}" for c in couplings for step in steps]


def _cell(value: float) -> int:
    return math.floor(value / CELL + 0.5)
