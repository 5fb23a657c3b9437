"""What the heading of a column of data says, by its whole words: an axis, a value or an error bar, and a unit."""

import re
import unicodedata
from functools import lru_cache

from lwclient.readers.names import spelled_out
from lwclient.readers.points import Axis
from lwclient.readers.units import LONGEST, is_axis, is_time, unit_of_detuning


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


OF_THE_MEAN = _set("sem se stderr sterr stderror em")
DEVIATIONS = _set("std stdev stddev sd deviation")
ERRORS = (
    OF_THE_MEAN
    | DEVIATIONS
    | _set("err errs error errors errorbar errorbars yerr yerror gerr uncertainty uncertainties uncert unc sigma ±")
    | _set("\N{GREEK SMALL LETTER SIGMA} fehler unsicherheit erreur incertitude errore")
)
NOT_ABSOLUTE = _set("var variance weight weights rel relative")  # none of these is an error bar
FRACTIONS = _set("transfer transferred transfered fraction frac probability population")
VALUES = FRACTIONS | _set("signal mean avg average value density od intensity counts loss response g green y")
COUNTERS = _set("shot shots run cyc cycle index idx id row bin image file timestamp date unnamed repetition rep seed")
REPEATS = _set("count size shots repeats repetitions samples")
DETUNINGS = _set("detuning detunings det detune offset verstimmung")
FREQUENCIES = DETUNINGS | _set("frequency frequencies freq frequenz omega ω nu \N{GREEK SMALL LETTER NU} energy")
POSITIONS = _set("position pos distance radius coordinate pixel pixels px")
SETTINGS = _set("rabi trap width fwhm pulse duration hold wait size resolution")  # of the run: no axis
KEPT, LEFT_OUT = _set("valid good keep use ok include"), _set("mask masked bad exclude excluded skip invalid")

FREQUENCY_UNITS = {"hz": "Hz", "khz": "kHz", "mhz": "MHz", "ghz": "GHz"}
FREQUENCY_UNITS |= {"hertz": "Hz", "kilohertz": "kHz", "megahertz": "MHz"}
LENGTH_UNITS = {
    **dict.fromkeys(("um", "mum", "micron", "microns", "micrometer", "micrometers", "micrometre"), "um"),
    **dict.fromkeys(("px", "pixel", "pixels"), "px"),
    **{it: it for it in ("nm", "mm", "cm", "m")},
}
UNITS = FREQUENCY_UNITS | LENGTH_UNITS
GLUED_UNIT = re.compile(r"(?i:(?<![a-z])[kmg][ _-]hz)|[kKMG]?Hz|(?i:(?:(?<=detuning)|(?<=frequency)|(?<=freq))[km]?hz)")
_UNIT = rf"(?<![a-z])(?P<unit>{'|'.join(sorted(UNITS, key=len, reverse=True))})(?![a-z])"
PER_UNIT = re.compile(rf"(?:(?:/|(?<![a-z])(?:per|inv))[ _(]*){_UNIT}(?:[ ^*{{]*(?P<power>[123]))?")
UNIT_TO_MINUS = re.compile(rf"{_UNIT}[ ^*{{(]*-(?P<power>[123])")
TWO_PI = re.compile(r"2 ?\*? ?\\?(?:pi|π)")
ANGULAR = re.compile(r"(?<![a-z])[km]?rad(?![a-z])[ _/]*(?:per)?[ _]*[mu]?s?|1/[mu]?s\b|\b[mu]?s\^?-1")
MATSUBARA = re.compile(r"i?(?:omega|w|ω|nu)n|i(?:omega|w|ω)|.*matsubara.*")
MOMENTUM = re.compile(r"(?:[kpq][xyz123]?|momentum)(?P<fermi>(?:over|in)?[kp]f)?")


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """N_transferred, errBar, freqMHz and s.e.m. are two words, two, two and one."""
    text = GLUED_UNIT.sub(
        lambda unit: f" {re.sub('[ _-]', '', unit[0].lower())} ", unicodedata.normalize("NFKC", heading[:LONGEST])
    )
    text = re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z])", " ", re.sub(r"\+/?-|\\pm", " ± ", text))
    text = re.sub(r"\bs\.(?:e\.m|e|d)\b", lambda it: it[0].replace(".", ""), spelled_out(text))
    return tuple(re.findall(r"[^\W\d_]+|\d+|[%±]", text))


def has(heading: str, among: frozenset[str]) -> bool:
    return not among.isdisjoint(words(heading))


def name_of(heading: str) -> str:
    """Its words before any bracket, as one."""
    return "".join(words(re.split(r"(?<=\w) ?[(\[]", heading[:LONGEST], maxsplit=1)[0]))


def is_counter(heading: str) -> bool:
    rest = [word for word in words(heading) if word not in ("number", "no", "nr", "num", "name") and not word.isdigit()]
    return COUNTERS.issuperset(rest) and (bool(rest) or "number" not in words(heading))


def is_percent(heading: str) -> bool:
    return has(heading, _set("% percent pct"))


def per_unit(heading: str) -> tuple[str, int] | None:
    """The unit and its power, of a value such as `n (1/um^2)`, `atoms per um` or `I (kHz^-1)`."""
    text = spelled_out(heading[:LONGEST])
    match = UNIT_TO_MINUS.search(text) or PER_UNIT.search(text)
    return (UNITS[match["unit"]], int(match["power"] or 1)) if match else None


def _plain_unit(heading: str) -> str | None:
    """A frequency or a length, wherever it stands. In `z/um` the stroke divides by the unit; in `1/um` it inverts."""
    text = spelled_out(heading[:LONGEST])
    if UNIT_TO_MINUS.search(text) or re.search(r"[(\[][^)\]]*(?<!pi)(?<![πh])/ ?(?!2|h\b)|(?<![a-z])per|1 ?/", text):
        return None
    named = [UNITS[word] for index, word in enumerate(words(heading)) if word in UNITS and (index or word != "m")]
    return named[-1] if named else None


def has_unit_of_an_axis(heading: str) -> bool:
    return _plain_unit(heading) is not None and not per_unit(heading)


def axis_of(heading: str) -> tuple[int, Axis] | None:
    """With how plainly the heading says so: of several columns, the plainest is the axis."""
    found, unit = words(heading), _plain_unit(heading)
    if has(heading, ERRORS | SETTINGS) or not found or name_of(heading).startswith(("ef", "fermi")):
        return None
    if MATSUBARA.fullmatch(name_of(heading).partition("over")[0]) or MATSUBARA.fullmatch("".join(found[:2])):
        return 3, "matsubara"
    if is_time(heading) or found[0] in ("tau", "τ", "itau", "ntau"):
        return 0 if found[0] == "time" else 3, "time"
    if has(heading, VALUES - {"y"}) and (not unit or per_unit(heading)):
        return None
    if has(heading, DETUNINGS) and unit not in LENGTH_UNITS.values():
        return 3, "frequency"
    if is_axis(heading) or has(heading, FREQUENCIES):
        return 2, "frequency"
    if has(heading, POSITIONS - {"pixel", "px"}) and not per_unit(heading):
        return 2, "position"
    if unit in LENGTH_UNITS.values() and found[0] in ("x", "y", "z", "r", "rho"):
        return 2, "position"
    if name_of(heading) in ("z", "r"):
        return 1, "position"
    if unit and (unit in FREQUENCY_UNITS.values() or not per_unit(heading)) and found[0] != "i":
        return 1, "frequency" if unit in FREQUENCY_UNITS.values() else "position"
    return None


def unit_of(heading: str) -> str | None:
    """Of an axis. One that is not known comes back as it was typed, so that it cannot pass unseen."""
    text = spelled_out(heading[:LONGEST])
    bracket = re.search(r"[(\[]([^()\[\]]{1,40})[)\]]\s*$", heading[:LONGEST])
    if angular := ANGULAR.search(text):
        return angular[0]
    if unit := _plain_unit(heading):
        is_scaled = bracket and re.search(r"\d", TWO_PI.sub("", bracket[1]))  # as in (10 kHz)
        return bracket[1] if bracket and is_scaled else unit
    if re.search(r"(?<![a-z])(?:e|eps|epsilon|ε)[ _{]*f(?:ermi)?(?![a-z])", text):
        return "E_F"
    if re.search(r"(?:/|over)[ _\\]*beta", text):
        return "beta"
    if has(heading, _set("slice index itau ntau")):
        return "slice"
    after = bracket or re.search(r"(?:/| in )\s*+(?!2 ?\\?(?:pi|π))(.{1,40})$", heading[:LONGEST])
    return unit_of_detuning(heading) or (unit_of_detuning(f"detuning ({after[1]})") if after else None)


def part_of(heading: str) -> str | None:
    """Of a complex number."""
    found = set(words(heading))
    if found & _set("im imag imaginary img gim dim dimg imgk") or name_of(heading) == "meani":
        return "imaginary"
    return "real" if found & _set("re real reg gre dre dreg regk") or name_of(heading) == "meanr" else None


def momentum_of(heading: str) -> str | None:
    """`k_F` for one such as p/k_F, and `own` for k, kx or K_1."""
    match = MOMENTUM.fullmatch("".join(words(heading))) or MOMENTUM.fullmatch(name_of(heading))
    return match and ("k_F" if match["fermi"] else "own")
