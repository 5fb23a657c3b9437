"""A heading as a lab writes it: the name of a quantity in whole words, and a unit before or behind it."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from lwclient.readers.names import LONGEST_NAME, spelled_out

NK_PER_KHZ = 1e12 * 6.62607015e-34 / 1.380649e-23  # h/k_B, which is exact in the SI
BOHR_IN_NM = 0.0529177210544  # CODATA 2022


class Reading(NamedTuple):
    column: str
    factor: float = 1.0  # from the heading's unit to the column's
    unit: str = ""  # if it is not the column's own


def _times(units: dict[str, float], factor: float) -> dict[str, float]:
    return {name: size * factor for name, size in units.items()}


def _volumes(power: int) -> dict[str, float]:
    lengths = {"um": 1.0, "mm": 1e3, "cm": 1e4, "m": 1e6}
    return {f"{name}^{power}": size**power for name, size in lengths.items()}


def _densities(power: int) -> dict[str, float]:
    return {f"1/{name}": 1 / size for name, size in _volumes(power).items()}


KHZ = {"Hz": 1e-3, "kHz": 1.0, "MHz": 1e3}
NK = {"pK": 1e-3, "nK": 1.0, "uK": 1e3, "mK": 1e6, "K": 1e9}
ENERGIES = KHZ | _times(NK, 1 / NK_PER_KHZ)
LENGTHS = {"a0": 1.0} | _times({"nm": 1, "um": 1e3, "m": 1e9}, 1 / BOHR_IN_NM)
OVER = "(?:/h|/kb)?"
DENSITY = "n|ntot(?:al)?|(?:total|number)?density"
# For each column: its names, without case, spaces and underscores, and the size of each unit in the column's own.
QUANTITIES = {
    "T_nK": (f"(?:kb)?t{OVER}|temp|temperature", NK | _times(KHZ, NK_PER_KHZ)),
    "EF_kHz": (f"(?:(?:e|ε|eps|epsilon|t)f(?:ermi)?|fermi(?:energy|temperature)){OVER}", ENERGIES),
    "Eb_kHz": (f"(?:(?:e|ε|eps|epsilon)b|bindingenergy){OVER}", ENERGIES),
    "a_a0": ("a|as|a3d|scatteringlength", LENGTHS),
    "B_G": ("b|(?:b|magnetic|feshbach|fb)?field", {"G": 1.0, "mT": 10.0}),
    "n_per_um3": (DENSITY, _densities(3)),
    "n_per_um2": (f"(?:{DENSITY})(?:2d)?", _densities(2)),
    "volume_um3": ("v|(?:box)?vol(?:ume)?", _volumes(3)),
    "area_um2": ("a|(?:box)?area", _volumes(2)),
    "atom_number": ("n|ntot(?:al)?|n?atoms|(?:total)?atomnumber", {"": 1.0}),
    **{
        f"trap_{axis}_Hz": (
            f"(?:trap|(?:trap)?(?:f|freq|frequency|nu|\N{GREEK SMALL LETTER NU})){axis}|(?:omega|ω|w){axis}/2(?:pi|π)",
            _times(KHZ, 1e3),
        )
        for axis in "xyz"
    },
}
OTHER_SPELLINGS = {"gauss": "g", "bohr": "a0", "bohrradii": "a0", "ab": "a0", "abohr": "a0"}
BEHIND, BEFORE = re.compile(r"(.+?) ?[(\[](.+)[)\]]"), re.compile(r"[(\[](.+?)[)\]] ?(.+)")
BETWEEN = re.compile(r" in |[ _/,:]+")
# A superscript has become a plain digit by now, so 1012 is 10^12, but 1000 is a thousand.
MULTIPLE = re.compile(
    r"[x\u00d7]? ?(?:(?P<whole>10+)(?![\d^-])|(?:10\^?|10\*\*|1e)[{(]?(?P<power>[+-]?\d\d?)[)}]?(?!\d))"
)


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Each way to take it for a name and a unit."""
    if match := BEHIND.fullmatch(text):
        yield match[1], match[2]
    if match := BEFORE.fullmatch(text):
        yield match[2], match[1]
    for gap in BETWEEN.finditer(text):
        yield text[: gap.start()], text[gap.end() :]
        if "/" not in gap[0]:
            yield text[gap.end() :], text[: gap.start()]
    yield text, ""


def _unit(text: str) -> tuple[float, str]:
    """The number in front of a unit, and the unit as it is looked up."""
    text, multiple = text.removeprefix("in ").removeprefix("units of "), 1.0
    if match := MULTIPLE.match(text):
        text, multiple = text[match.end() :], float(match["whole"] or f"1e{match['power']}")
    key = re.sub(r"[\s_^{}()*·\\]", "", text).replace("mu", "u").replace("per", "/").removeprefix("atoms")
    key = re.sub(r"^/|^(?=[a-z]+-\d$)", "1/", key).replace("-", "")
    return multiple, OTHER_SPELLINGS.get(key, key)


@lru_cache(maxsize=4096)
def lab_heading(heading: str) -> Reading | None:
    for name, unit in _splits(spelled_out(heading)) if len(heading) <= LONGEST_NAME else ():
        bare, (multiple, key) = re.sub(r"[\s_.{}()\\]", "", name), _unit(unit)
        for column, (names, sizes) in QUANTITIES.items():
            found = next((it for it in sizes if it.casefold().replace("^", "") == key), None)
            if found is not None and re.fullmatch(names, bare):
                return Reading(column, multiple * sizes[found], f"{f'{multiple:g}' * (multiple != 1)} {found}".strip())
    return None
