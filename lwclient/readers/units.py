"""The unit that a mesh's heading or title names."""

import re

from lwclient.readers.names import NO_UNIT, spelled_out

LONGEST = 200  # characters of a heading or a title that is searched
LONGEST_UNIT = 40

FREQUENCY = r"(?:(?:hbar|ħ)[ *_]?)?(?:omega|om|w|ω|freq|frequency|frequencies|energy|energies|re_axis)"
TIMES_BETA = rf"beta[ *_·]?{FREQUENCY}|{FREQUENCY}[ *_·]?beta"
UNIT = (
    r"\s*+(?:(?:/|_?over_?|,? ?\b(?:is |are )?in (?:units? of )?)\s*+(?P<after>.+)"
    r"|[(\[](?:in )?(?:units? of )?(?P<inside>.+)[)\]])"
)
SUFFIX = r"[ _]?o?_?(?P<suffix>e_?f|e_?fermi)|_(?P<other>t|m?ev|k?hz)"
HEADING = re.compile(rf"(?P<beta>{TIMES_BETA})|(?:{FREQUENCY}|\({FREQUENCY} ?- ?mu\))(?:{UNIT}|{SUFFIX})?")
_DETUNING = (
    r"(?:rf[ _]?)?(?:h[ *]?)?(?:detuning|offset|delta|δ|(?:delta|δ)?[ _]?(?:nu|ν|f|freq|frequency|omega|ω))(?:[ _]?rf)?"  # noqa: RUF001
)
DETUNING = re.compile(rf"{_DETUNING}(?: ?/ ?\(?2 ?(?:pi|π)\)?)?(?:{UNIT}|{SUFFIX})?")
TIME = re.compile(rf"(?:tau|τ|(?:imaginary[ _])?time)(?:{UNIT}|[ *_]?e_?f)?")
ANY_HEADING = re.compile(rf"\(?[^\W\d][\w -]{{0,20}}?\)?{UNIT}")
ONE_WORD = r"[(\[]?(?:k_?b[ *]?)?[\w\\{}]+(?:/s)?"
IN_PROSE = re.compile(
    rf"(?:\b{FREQUENCY}\s*+(?:/|(?=[(\[]))|\bunits?(?: of |\s*+[:=]\s*+))"
    rf"\s*+(?:in )?(?:units of )?(?P<named>{ONE_WORD})"
    rf"|\bin (?P<loose>{ONE_WORD})|\b(?P<system>fermi|thermal) units"
)
KNOWN = {
    "E_F": re.compile(
        r"(?:e|ε|eps|epsilon|varepsilon|(?:kb?)?t|(?:hbar|ħ)?(?:omega|ω|w))f(?:ermi)?|fermi(?:energy|units)?"
    ),
    "T": re.compile(r"(?:kb?)?t|temperature|thermal(?:units)?"),
    "k_F": re.compile(r"[kp]f"),  # the command line reads momenta and times as meshes too
    "beta": re.compile(r"beta"),
    "kHz": re.compile(r"khz|hkhz"),
    "us": re.compile(r"us|mus"),
    "1/um": re.compile(r"1/m?um|m?um\^?-1"),
    "t": re.compile(r"hopping"),
    "": re.compile(r"-|1|au|arb(?:units)?|[ijkn]|real|dimensionless"),
}


def _bare(text: str) -> str:
    return NO_UNIT.sub("", spelled_out(text).replace("\\", "")).strip()


def is_frequency(heading: str) -> bool:
    return len(heading) <= LONGEST and HEADING.fullmatch(_bare(heading)) is not None


def is_detuning(heading: str) -> bool:
    return is_frequency(heading) or (len(heading) <= LONGEST and DETUNING.fullmatch(_bare(heading)) is not None)


def is_time(heading: str) -> bool:
    return len(heading) <= LONGEST and TIME.fullmatch(_bare(heading)) is not None


def is_axis(heading: str) -> bool:
    return is_detuning(heading) or is_time(heading)


def unit_of_detuning(heading: str) -> str | None:
    match = DETUNING.fullmatch(_bare(heading[:LONGEST]))
    named = match and next((group for group in match.groups() if group), None)
    return _unit(named, heading) if named else None


def unit_of_heading(heading: str) -> str | None:
    """E_F, T, t, or the words of another unit."""
    text = _bare(heading[:LONGEST])
    if match := HEADING.fullmatch(text):
        named = next((group for group in match.groups() if group), None)
        return "T" if match["beta"] else _unit(named, heading) if named else None
    match = ANY_HEADING.fullmatch(text)
    unit = _unit(match["after"] or match["inside"], heading) if match else None
    return unit if unit in KNOWN else None


def unit_of_title(title: str) -> str | None:
    """Only a unit that is plainly named: `in` may be followed by anything."""
    if re.match(r'\w+: ["\[{]', title):  # a line of a prior's provenance
        return None
    for match in IN_PROSE.finditer(_bare(title[:LONGEST])):
        unit = _unit(match["named"] or match["loose"] or match["system"], title)
        if unit in KNOWN or (unit and match["named"]):
            return unit
    return None


def _unit(named: str, as_typed: str) -> str | None:
    key = re.sub(r"[\s_*·.(){}\[\]]", "", named)
    unit = next((unit for unit, pattern in KNOWN.items() if pattern.fullmatch(key)), None)
    if key == "t" and not re.search(r"(?<![A-Za-z])T(?![A-Za-z])", as_typed):
        return "t"  # a lattice's hopping; only its case tells it from the temperature
    if unit is None:
        typed = re.search(re.escape(named.strip("([")), as_typed, re.IGNORECASE)
        return (typed[0] if typed else named)[:LONGEST_UNIT]
    return unit or None
