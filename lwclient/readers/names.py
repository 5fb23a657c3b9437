"""Which field of a request a column's heading means, and which it only resembles. All follows from FIELDS."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache

from lwclient.readers.cells import plain
from lwcore.model.lab import BOXES, TRAP_FREQUENCIES
from lwcore.requests.fields import FIELDS, FORMS, NESTED, Field, forms_with
from lwcore.requests.results import COLUMNS as RESULT_COLUMNS

NAMED_BY = "named_by"  # the column that says which of a row's numbers were asked for
LONGEST_NAME = 60
LONG_WORD = 8  # letters; two slips in it still leave it recognisable
SPIN_MARKS = {"up": ("up", "↑"), "down": ("down", "dn", "↓")}
# Other quantities, which a user may take for the field.
LOOKALIKES = {
    "polarization": ("imbalance", "spin imbalance"),
    "inv_kFa": ("kFa",),
    "inv_a": ("kTa",),
    "T_nK": ("T", "temp", "temperature"),
    "EF_kHz": ("EF", "TF", "EF/h", "EF/hbar"),
    "a_a0": ("a", "scattering length"),
    "B_G": ("B", "field", "B field"),
    "ln_kFa": ("log(kFa)", "log(kFa2D)", "log10(kFa)"),
}

NO_UNIT = re.compile(r"(?:\[ ?[-1]? ?\]|\( ?[-1]? ?\)|[(\[](?:dimensionless|unitless|none)[)\]])$")
WITH_UNIT = re.compile(r"(.+?) ?(?:[(\[](?:in )?(?:units of )?(.+)[)\]]| in (?:units of )?(.+))")
INVERSE = re.compile(r"(.+?)(?:(?:\^|\*\*)[({]?-1[)}]?|(?<=\))-1)")


def columns_of(field: Field) -> list[str]:
    """The columns that hold it in a table of results."""
    return [f"{field.name}_{spin}" for spin in SPIN_MARKS] if field.each_spin else [field.name]


# Each column that goes into a request, and its field.
REQUEST_COLUMNS = {name: it for it in FIELDS.values() for name in (it.name, *columns_of(it))}
LAB_COLUMNS = {name for name, it in REQUEST_COLUMNS.items() if it.group == "lab"}
KEY_COLUMNS = {name for name, it in REQUEST_COLUMNS.items() if it.name in FORMS}
COUPLINGS = {name for form in FORMS.values() for name in form.couplings}
SIZES, ATOMS = set(FORMS["T_nK"].one_of), {"atom", "mass_u"}
RUN_TOGETHER = ("mu", "bg")  # words of their own, and not m (u) or B (G)
# Those of a sweep's table of results, in order. Columns that the user's table brought follow them.
TABLE_COLUMNS = tuple(
    dict.fromkeys(
        [*RESULT_COLUMNS, NAMED_BY, *(name for it in FIELDS.values() if not it.becomes for name in columns_of(it))]
    )
)


def spelled_out(name: str) -> str:
    """Without case, LaTeX and Greek letters."""
    text = plain(unicodedata.normalize("NFKC", name)).casefold().replace("β", "beta").replace("μ", "mu")
    text = re.sub(r"\\(?:mathrm|text|rm|left|right)\b|\$", "", text)
    text = re.sub(r"\\frac\{(.*)\}\{(.*)\}", r"\1/\2", text)
    return " ".join(text.split())


def _key(text: str) -> str:
    """A minus in front stays, since -1/kFa is another quantity."""
    letters = re.sub(r"""[\s_\-*·.(){}\[\]\\'"]""", "", text).replace("over", "/")
    return "-" + letters if text.startswith("-") else letters


def _spellings(name: str) -> Iterator[str]:
    """T/TF is also written ToTF, and 1/kFa inv_kFa or kFa_inv; R and MATLAB make x1_kFa of it."""
    yield (key := _key(spelled_out(name)))
    above, _, below = key.partition("/")
    if below and above == "1":
        yield from (f"inv{below}", f"{below}inv", f"inverse{below}", f"one/{below}", f"1o{below}", f"x1{below}")
    elif below:
        yield f"{above}o{below}"


def _names() -> Iterator[tuple[str, str]]:
    yield NAMED_BY, NAMED_BY
    for it in FIELDS.values():
        for name in (it.name, it.label, *it.aliases, *[f"{it.group}.{it.key}"] * (it.group in NESTED)):
            yield name, it.name
            above, slash, below = name.partition("/")
            for spin, marks in SPIN_MARKS.items() if it.each_spin else ():
                yield from ((f"{above} {mark}{slash}{below}", f"{it.name}_{spin}") for mark in marks)


_COLUMN_BY_KEY = {key: column for name, column in _names() for key in _spellings(name)}


@lru_cache(maxsize=4096)
def _field_named(heading: str) -> str | None:
    text = NO_UNIT.sub("", spelled_out(heading)).strip()
    if text in RUN_TOGETHER:
        return None
    readings = [text]
    if inverse := INVERSE.fullmatch(text):
        readings = [f"1/{inverse[1]}"]
    elif unit := WITH_UNIT.fullmatch(text):
        readings.append(f"{unit[1]}/{unit[2] or unit[3]}")
    elif ratio := re.fullmatch(r"(t|\w+?)[_.]?(t_?\w?)", text):  # T_TF, where a slash is not allowed
        readings.append(f"{ratio[1]}/{ratio[2]}")
    return next((_COLUMN_BY_KEY[key] for key in map(_key, readings) if key in _COLUMN_BY_KEY), None)


def field_named(heading: str, lab: bool = False) -> str | None:
    """One of REQUEST_COLUMNS, or NAMED_BY. Case, spaces, underscores and brackets never matter."""
    name = _field_named(heading) if len(heading) <= LONGEST_NAME else None
    return name if lab or name not in LAB_COLUMNS else None


def forms_of(column: str) -> list[str]:
    """The keys of the ways to name a gas in which it has a place."""
    name = REQUEST_COLUMNS[column].name
    return [name] if name in FORMS else forms_with(name) or list(FORMS)


def can_meet(column: str, other: str) -> bool:
    """Whether one gas can have both. T_over_TF may stand for T_nK."""
    first, second = ({*forms_of(it), *["T_nK"] * (it == "T_over_TF")} for it in (column, other))
    return not first.isdisjoint(second)


def resembled(heading: str, present: Collection[str | None]) -> str | None:
    """The column that an unknown heading was probably meant to be, given the columns that the table has."""
    if heading in TABLE_COLUMNS or len(heading) > LONGEST_NAME:
        return None
    text = NO_UNIT.sub("", spelled_out(heading)).strip()
    key, wanted = _key(text), _still_wanted(present)
    unit = WITH_UNIT.fullmatch(text)
    if (bare := field_named((unit[1] if unit else text).lstrip("-"), lab=True)) in wanted:
        return bare
    for known, column in _COLUMN_BY_KEY.items():
        if column in LAB_COLUMNS and (column not in wanted or len(known) < LONG_WORD):  # short ones differ by a unit
            continue
        is_name = known == _key(column.casefold())
        if column in wanted and (_is_slip(key, known) or (is_name and _is_cut_short(text, column))):
            return column
        if is_name and len(known) >= LONG_WORD and _distance(key, known) == 1:
            return column
    for name in (it for it in LOOKALIKES if it in wanted):
        spellings = {key, _key(unit[1])} if unit and name in LAB_COLUMNS else {key}
        if any(_key(it.casefold()) in spellings for it in LOOKALIKES[name]):
            return name
    return None


def _still_wanted(present: Collection[str | None]) -> set[str]:
    """Beside T/TF and 1/kFa, a column T/T* or kFa is the user's own."""
    fields = {REQUEST_COLUMNS[name].name for name in present if name in REQUEST_COLUMNS}
    settled = fields.union(*(group for group in (set(FORMS), COUPLINGS, SIZES, ATOMS) if group & fields))
    if not fields & LAB_COLUMNS:
        settled |= LAB_COLUMNS - {"T_nK"}
    if "atom_number" not in fields or not fields.isdisjoint(TRAP_FREQUENCIES):
        settled |= set(BOXES.values())
    keys = fields & FORMS.keys()
    return {
        column
        for column, it in REQUEST_COLUMNS.items()
        if it.name not in settled and (not keys or any(can_meet(column, key) for key in keys))
    }


def _is_slip(key: str, known: str) -> bool:
    """Short names differ from many others by one letter, above all the first: t_max is no slip for p_max."""
    if len(known) >= LONG_WORD:
        return _distance(key, known) <= 2
    return len(known) > 3 and _distance(key, known) == 1 and (key[0] == known[0] or sorted(key) == sorted(known))


def _is_cut_short(text: str, column: str) -> bool:
    """As tol or max_iter are. A whole word, as omega of omega_max, has its own meaning."""
    start, name = re.sub(r"[\s-]", "_", text.rstrip(".")), column.casefold()
    return len(start) >= 3 and name.startswith(start) and not name.startswith(f"{start}_")


def _distance(a: str, b: str) -> int:
    """Letters left out, added, changed or swapped with the next; past two, it is not counted exactly."""
    if abs(len(a) - len(b)) > 2 or len(set(a) ^ set(b)) > 4:
        return 3
    rows = [list(range(len(b) + 1))]
    for i, x in enumerate(a, start=1):
        rows.append(row := [i])
        for j, y in enumerate(b, start=1):
            row.append(min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (x != y)))
            if i > 1 and j > 1 and (x, a[i - 2]) == (b[j - 2], y):
                row[j] = min(row[j], rows[i - 2][j - 2] + 1)
    return rows[-1][-1]
