"""From the cells of one row to a request for a solve. Ranges are left to the server."""

import math
import re
from collections.abc import Mapping
from typing import Any

from lwclient.readers.cells import INFINITE, Cell, FileFormatError, plain, shown
from lwclient.readers.choice import ROLES
from lwclient.readers.names import (
    COUPLINGS,
    KEY_COLUMNS,
    LAB_COLUMNS,
    NAMED_BY,
    REQUEST_COLUMNS,
    SIZES,
    columns_of,
    field_named,
    forms_of,
    spelled_out,
)
from lwcore.requests.fields import FIELDS, FORMS, Field, dimension_of, nested, with_finite_coupling

# As spreadsheets in several languages, pandas and people write them.
TRUTHS = {
    **dict.fromkeys(("true", "yes", "1", "1.0", "wahr", "vrai", "verdadero", "vero"), True),
    **dict.fromkeys(("false", "no", "0", "0.0", "falsch", "faux", "falso"), False),
}
AGREEMENT = 1e-6  # of a coupling in its two spellings, after a spreadsheet has cut digits off
# A spreadsheet makes a date of 1-2. These are the first three months, in several languages.
MONTHS = {"jan|ene|gen": "1", "feb|f[eé]v": "2", "m[aä]r|mrz": "3"}


def how_to_choose(*headings: str) -> str:
    return "choose the column that counts, by " + " or ".join(f"--columns {shown(it)}" for it in headings)


def request_of(cells: dict[str, Cell], factors: Mapping[str, float], given: Mapping[str, Any]) -> dict[str, Any]:
    """`factors` convert each column to the unit of its field. The fields that are `given` will be filled in later."""
    cells = _asked(cells)
    values = {name: _value(REQUEST_COLUMNS[name], cell, factors[name]) for name, cell in cells.items() if cell.text}
    _check_gas(cells, given)
    request: dict[str, Any] = {}
    for name, value in values.items():
        it = REQUEST_COLUMNS[name]
        request[it.name] = value if name == it.name else [values[column] for column in columns_of(it)]
    whole = {**given, **request}
    if dimension_of(whole) == 3 and "dimension" in cells and "atom_number" not in whole:
        request.pop("trap_z_Hz", None)  # which only the table's two-dimensional rows need
    return with_finite_coupling(nested(request), dimension_of(whole))


def faulty_request(cells: dict[str, Cell], factors: Mapping[str, float]) -> dict[str, Any]:
    """Of a row that `request_of` refuses. A cell that holds no value goes as text, which the server refuses in turn."""
    filled = {name for name, cell in cells.items() if cell.text}
    gaps = {name for role in (KEY_COLUMNS, COUPLINGS) if not role & filled for name in role}
    request: dict[str, Any] = {}
    for name in (it for it in cells if it in filled | gaps and it != NAMED_BY):
        try:
            value = _value(REQUEST_COLUMNS[name], cells[name], factors[name])
        except FileFormatError:
            value = cells[name].text
        request[REQUEST_COLUMNS[name].name] = cells[name].text if value == math.inf or name not in FIELDS else value
    return nested(request)


def _asked(cells: dict[str, Cell]) -> dict[str, Cell]:
    """A row of results has numbers for every way to name its gas. NAMED_BY says which of them were asked for."""
    others = {name: cell for name, cell in cells.items() if name != NAMED_BY}
    if NAMED_BY not in cells or not cells[NAMED_BY].text:
        return others
    if (key := field_named(cells[NAMED_BY].text, lab=True)) not in FORMS:
        raise cells[NAMED_BY].error(f"{NAMED_BY} must be one of {', '.join(FORMS)}")
    if any(name in COUPLINGS & LAB_COLUMNS and cell.text for name, cell in others.items()):
        others = {name: cell for name, cell in others.items() if name not in COUPLINGS - LAB_COLUMNS}  # results, then
    return _with_one_coupling({name: cell for name, cell in others.items() if key in forms_of(name)} or others)


def _with_one_coupling(cells: dict[str, Cell]) -> dict[str, Cell]:
    """Results in two dimensions spell the coupling in both ways. If one was edited, nothing tells which."""
    for name, cell in cells.items():
        becomes = REQUEST_COLUMNS[name].becomes
        if becomes and cell.text and (other := cells.get(becomes[0])) and other.text:
            value, allowed = cell.number(), REQUEST_COLUMNS[name].allowed
            if not (
                allowed and value in allowed and math.isclose(becomes[1](value), other.number(), rel_tol=AGREEMENT)
            ):
                raise cell.error(f"{name} and {becomes[0]} name different couplings; empty the one that does not count")
            return {each: it for each, it in cells.items() if each != name}
    return cells


def _mixture(text: str) -> str:
    """Of 12, |1>|2> or 1/2; or of a date, whose day and month may stand in either order."""
    if date := re.match(r"\d{4}-0(\d)-0(\d)\b", text):
        return "-".join(sorted(date.groups()))
    months = [number for names, number in MONTHS.items() if re.search(names, text.lower())]
    states = re.findall(r"[1-9]", text)
    return "-".join(sorted(states + months) if months else states)


def _value(field: Field, cell: Cell, factor: float) -> Any:
    if field.name == "mixture" and _mixture(cell.text) in field.choices:
        return _mixture(cell.text)
    if field.type in (str, bool):
        words = TRUTHS if field.type is bool else {choice.lower(): choice for choice in field.choices}
        word = re.sub(r"[\s\-\u2013]+", "_", cell.text.strip("'").lower())
        if field.name == "atom":  # Li-6, and ⁶Li
            word = re.sub(
                r"^([a-z]+)_?(\d+)$", r"\2\1", spelled_out(cell.text).replace("-", "").replace(" ", "").lstrip("^")
            )
        if word not in words:
            choices = ", ".join(field.choices or ("true", "false"))
            raise cell.error(
                f"{field.name} must be one of {choices}; if the column is your own, give --carry {shown(cell.heading)}"
            )
        return words[word]
    if field.name == "a_a0" and INFINITE.fullmatch(plain(cell.text)):
        return math.inf
    number = cell.number()
    if field.type is float:
        return number * factor
    if not number.is_integer() or cell.may_be_thousands:
        raise cell.error(f"{field.name} must be a whole number, written without separators")
    return int(number)


def _check_gas(cells: dict[str, Cell], given: Mapping[str, Any]) -> None:
    """A row names its gas in exactly one way. An empty coupling is a gap in the table, not unitarity."""
    filled = {name: cell for name, cell in cells.items() if cell.text}
    for name, cell in filled.items():
        lacking = [other for other in columns_of(REQUEST_COLUMNS[name]) if other not in filled]
        if name not in FIELDS and lacking:
            raise cell.error(f"{lacking[0]} is needed too")
    keys = [name for name in REQUEST_COLUMNS if name in filled and name in KEY_COLUMNS]
    gap = next((cell for name, cell in cells.items() if name in KEY_COLUMNS), None)
    if not keys and (gap or not (keys := [name for name in FORMS if name in given])):
        *others, last = FORMS
        raise (gap or next(iter(cells.values()))).error(f"the row names no gas; it needs {', '.join(others)} or {last}")
    key = REQUEST_COLUMNS[keys[0]]
    form = "T_nK" if key.name == "T_over_TF" and cells.keys() & LAB_COLUMNS else key.name
    couplings = [name for name in FORMS[form].couplings if name in cells]
    naming = [key.name] if keys[0] == key.name else columns_of(key)
    naming += [name for name in couplings if name in filled][:1] + [name for name in filled if name in SIZES][:1]
    for name, cell in filled.items():
        if name not in naming and (name in {*keys, *COUPLINGS, *SIZES} or form not in forms_of(name)):
            rival = next((it for it in naming for role in ROLES if {it, name} <= role and it in cells), name)
            hint = f", or add a column {NAMED_BY} that holds the one of {', '.join(FORMS)} that counts"
            reason = f"{name} does not go with {' and '.join(naming)}; "
            if rival == name:
                raise cell.error(f"{reason}if the column is your own, give --carry {shown(cell.heading)}")
            headings = (it.heading for each, it in cells.items() if each in (name, rival))
            raise cell.error(reason + how_to_choose(*headings) + hint * (name in keys))
    if couplings and not any(name in filled for name in couplings):
        is_planar = couplings[0] in ("ln_kFa", "Eb_kHz") or (
            "dimension" in filled and filled["dimension"].number() == 2
        )
        unitarity = f"; write {'inf' if couplings[0] == 'a_a0' else 0} for unitarity"
        raise cells[couplings[0]].error(
            "a number is needed here" + unitarity * (not is_planar and couplings[0] != "B_G")
        )
