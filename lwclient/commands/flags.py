"""A flag for each field of a request."""

import argparse
import math
from collections.abc import Collection
from typing import Any

from lwclient.commands.running import given, number
from lwclient.readers.cells import INFINITE
from lwcore.requests.fields import FIELDS, NESTED, Field, explained, in_group, nested

SECTIONS = {
    "the gas": ("gas",),
    "the gas in lab units": ("lab",),
    "what to solve": ("method", *(group for group in NESTED if group != "grid")),
    "the solver": ("solver", "grid"),
}


def length(text: str) -> float:
    return math.inf if INFINITE.fullmatch(text) else number(text)


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def add_field(parser: "argparse._ActionsContainer", field: Field, **changes: Any) -> None:
    kind: dict[str, Any]
    if field.type is bool:
        kind = {"action": argparse.BooleanOptionalAction}
    elif field.choices:
        kind = {"type": field.type, "choices": list(field.choices)}
    elif field.type is int:
        kind = {"type": int, "metavar": "N"}
    else:
        kind = {
            "type": length if field.name == "a_a0" else number,
            "metavar": "X",
            "nargs": "+" if field.each_spin or field.most else None,
        }
    spellings = dict.fromkeys([flag(field.name), flag(field.name).lower()])
    parser.add_argument(*spellings, dest=field.name, **{**kind, "help": explained(field).replace("%", "%%"), **changes})


def add_request_flags(parser: argparse.ArgumentParser, names: Collection[str] = FIELDS) -> None:
    for title, groups in SECTIONS.items():
        section = parser.add_argument_group(title)
        for field in in_group(*groups):
            if field.name in names:
                add_field(section, field)


def request_of(args: argparse.Namespace) -> dict[str, Any]:
    values = given(args, *(name for name in FIELDS if name in args))
    return nested({name: it[0] if isinstance(it, list) and len(it) == 1 else it for name, it in values.items()})
