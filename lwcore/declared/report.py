"""A result's numbers with their units, as a terminal and a notebook show them."""

import html
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lwcore.declared.entries import Entry
from lwcore.declared.scale import Scale

SPEED = "um/us"  # which is 1 m/s; a gas's speeds are usually told in mm/s
CONVENTION = "hbar = k_B = 1, where a unit or a name gives no other"

Row = tuple[str, str]


def as_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(as_text, value[:1] if len(set(value)) == 1 else value))
    return "-" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def value_in(result: Mapping[str, Any], name: str, number: Entry) -> Any:
    return (result.get(number["at"][0]) or {}).get(number["at"][1]) if number.get("at") else result.get(name)


def number_rows(result: Mapping[str, Any], numbers: Mapping[str, Entry]) -> list[Row]:
    """Each in the units in which the result holds it, and for a gas in lab units in those too."""
    known = {**result, "T_over_TF": f"{result['T_over_TF']:#.4g}"}  # as papers quote it
    values = ((it, value_in(known, name, it)) for name, it in numbers.items() if it["text"])
    return [(it["text"], _with_unit(value, it, result)) for it, value in values if value is not None]


def _with_unit(value: Any, number: Entry, result: Mapping[str, Any]) -> str:
    text, unit = as_text(value), number["unit"]
    if not any(unit.values()):
        counted_in = number.get("counted_in", "")
        return text if f"({counted_in})" in number["text"] else f"{text} {counted_in}".rstrip()
    if number["fixed_in"] == "fermi" or number["text"].startswith("beta "):  # its name divides the unit out
        return text
    text += f" {Scale.of(result, 'thermal').name(unit)}"
    if not result.get("lab") or number["fixed_in"]:
        return text
    lab = Scale.of(result, "lab")
    name, size = ("mm/s", lab.size(unit) / 1e3) if lab.name(unit) == SPEED else (lab.name(unit), lab.size(unit))
    return f"{text} = {as_text([it / size for it in value] if isinstance(value, list) else value / size)} {name}"


def certificate_rows(result: Mapping[str, Any]) -> list[Row]:
    certificate = result["certificate"]
    return [
        ("units", CONVENTION),
        ("certificate", ("" if certificate["met"] else "NOT MET. ") + certificate["message"]),
        *(("warning", message) for message in certificate.get("warnings", [])),
        *(("note", message) for message in certificate.get("notes", [])),
    ]


def in_brief(result: Mapping[str, Any]) -> str:
    """For a repr."""
    certificate, is_planar = result["certificate"], result["dimension"] == 2
    words = [
        *([f"T = {result['lab']['T_nK']:.4g} nK"] if result.get("lab") else []),
        f"T/T_F = {result['T_over_TF']:#.4g}",
        f"2D, ln(k_F a) = {result['ln_kFa']:.3g}" if is_planar else f"1/(k_F a) = {result['inv_kFa']:.3g}",
        *([f"polarization = {result['polarization']:.3g}"] if len(set(result["beta_mu"])) > 1 else []),
        result["phase"],
        f"{certificate['accuracy']} accuracy {'met' if certificate['met'] else 'NOT met'}",
        *(["with a warning"] if certificate.get("warnings") else []),
    ]
    return ", ".join(words)


def as_html(caption: str, rows: Iterable[Sequence[Any]], headings: Sequence[str] = ()) -> str:
    def line(cells: Sequence[Any], tag: str) -> str:
        inner = (f'<{tag} style="text-align: left">{html.escape(as_text(it))}</{tag}>' for it in cells)
        return f"<tr>{''.join(inner)}</tr>"

    head = f"<thead>{line(headings, 'th')}</thead>" if headings else ""
    body = "".join(line(row, "td") for row in rows)
    return f"<table><caption>{html.escape(caption)}</caption>{head}<tbody>{body}</tbody></table>"
