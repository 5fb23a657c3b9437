"""The choice of warm start, and the order of a sweep that makes good ones available."""

import logging
from collections.abc import Mapping
from typing import NamedTuple, cast

import numpy as np
from redis import RedisError

from lwcore import SOLVER_VERSION, Solution, estimate_gas
from lwcore.requests.fields import dimension_of
from worker.catalog import Catalog
from worker.index import Point, has_spectra, is_seeded, seed_keys
from worker.ledger import Ledger
from worker.records import Request, gas_of

log = logging.getLogger(__name__)

MAX_SEEDS = 3  # lwcore extrapolates with up to a parabola
REACH = 2  # cells to search on each side
PER_SIDE = 6  # candidates from each cell, above the wanted mu and below it
COUPLING_WEIGHT = 3.0  # the critical beta mu moves about this much for a unit of inv_a
SAME_COUPLING_REACH = 2.0  # farther than this in beta mu, a seed loses its precedence over other couplings
SPECTRA_REACH = 3.0  # farther than this, a seed's spectra are no better a start than none


class Candidate(NamedTuple):
    id: str
    accuracy: str
    point: Point
    spectra: bool


def point_of(request: Request) -> Point:
    return Point.of(estimate_gas(gas_of(request)))


def distance(points: np.ndarray, point: np.ndarray | Point) -> np.ndarray:
    """From each row (inv_a, mean, field) to one point."""
    return np.abs(points - point) @ np.array([COUPLING_WEIGHT, 1.0, 1.0])


def _candidates(jobs: Ledger, point: Point, spectra: bool, nearby: bool, dimension: int) -> list[Candidate]:
    keys = seed_keys(SOLVER_VERSION, spectra, point, REACH, nearby, dimension)
    members = sorted(jobs.around(keys, point.mean, PER_SIDE))
    return [Candidate(key, level, Point(*map(float, rest)), spectra) for key, level, *rest in map(str.split, members)]


def nearest(jobs: Ledger, point: Point, accuracy: str, spectra: bool = True, dimension: int = 3) -> list[Candidate]:
    """Stored solves, the best seed first: with spectra if asked, of the same coupling, near, of the same accuracy."""

    def rank(candidate: Candidate) -> tuple[bool, bool, float, bool]:
        gap = float(distance(np.array(candidate.point), point))
        lacks_spectra = spectra and not (candidate.spectra and gap <= SPECTRA_REACH)
        second_choice = candidate.point.inv_a != point.inv_a or gap > SAME_COUPLING_REACH
        return lacks_spectra, second_choice, gap, candidate.accuracy != accuracy

    def ranked(nearby: bool) -> list[Candidate]:
        return sorted(
            (it for kind in (True, False) for it in _candidates(jobs, point, kind, nearby, dimension)), key=rank
        )

    same_coupling = ranked(nearby=False)  # a sixth of the search, and all that a sweep needs
    if same_coupling and not any(rank(same_coupling[0])[:2]):
        return same_coupling
    return ranked(nearby=True)


def _goes_with(candidate: Candidate, chosen: list[Candidate], spectra: bool) -> bool:
    """Extrapolating takes seeds of one coupling at different mu; for spectra, all must have them."""
    best = chosen[0]
    lacks_spectra = spectra and best.spectra and not candidate.spectra
    is_new = all(candidate.point != it.point for it in chosen)
    return is_new and candidate.point.inv_a == best.point.inv_a and not lacks_spectra


def load_seeds(catalog: Catalog, request: Request) -> dict[str, Solution]:
    """By id, the best whole seed and up to two more of its coupling at other mu."""
    if not is_seeded(request):
        return {}
    seeds: dict[str, Solution] = {}
    chosen: list[Candidate] = []
    kind = request["accuracy"], has_spectra(request), dimension_of(request)
    for candidate in nearest(catalog.jobs, point_of(request), *kind):
        if chosen and not _goes_with(candidate, chosen, has_spectra(request)):
            continue
        try:
            solve = catalog.jobs.get(candidate.id)
            if solve is None or (solve := catalog.verified(solve)).status != "succeeded":
                continue
            seeds[solve.id] = cast(Solution, catalog.solution(solve))  # no other kind is indexed
        except RedisError:
            raise
        except Exception as error:  # whatever is wrong with one stored result, it must not fail its neighbours
            log.warning("solve %s cannot serve as a seed: %r", candidate.id, error)
            continue
        chosen.append(candidate)
        if len(seeds) == MAX_SEEDS:
            break
    return seeds


def in_walking_order(requests: Mapping[str, Request]) -> dict[str, Request]:
    """One dimension after the other, since neither seeds the other."""
    ordered: dict[str, Request] = {}
    for dimension in dict.fromkeys(map(dimension_of, requests.values())):
        ordered |= _walk({key: it for key, it in requests.items() if dimension_of(it) == dimension})
    return ordered


def _walk(requests: Mapping[str, Request]) -> dict[str, Request]:
    """From the lowest mu, which is the easiest cold start, always on to the nearest point that is left."""
    ids = list(requests)
    points = np.array([point_of(requests[key]) for key in ids]).reshape(-1, len(Point._fields))
    seeded = np.array([is_seeded(requests[key]) for key in ids], bool)
    order = list(np.flatnonzero(~seeded))
    left = np.flatnonzero(seeded)
    remaining = points[left]
    gaps = remaining[:, 1]
    while len(left):
        place = np.argmin(gaps)
        order.append(left[place])
        left[place], remaining[place] = left[-1], remaining[-1]
        left, remaining = left[:-1], remaining[:-1]
        gaps = distance(remaining, points[order[-1]])
    return {ids[place]: requests[ids[place]] for place in order}
