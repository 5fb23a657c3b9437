"""A flag for each field of a request."""

import argparse
from typing import Any

from lwclient.commands.running import given, number
from lwcore.fields import FIELDS, Field, explained, in_group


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
        kind = {"type": number, "metavar": "X", "nargs": "+" if field.each_spin else None}
    spellings = dict.fromkeys([flag(field.name), flag(field.name).lower()])
    parser.add_argument(*spellings, dest=field.name, **{**kind, "help": explained(field).replace("%", "%%"), **changes})


def add_request_flags(parser: argparse.ArgumentParser) -> None:
    for title, groups in {"the gas": ("gas",), "the method": ("method",), "the solver": ("solver", "grid")}.items():
        section = parser.add_argument_group(title)
        for field in in_group(*groups):
            add_field(section, field)


def request_of(args: argparse.Namespace) -> dict[str, Any]:
    request: dict[str, Any] = {}
    for name, value in given(args, *FIELDS).items():
        place = request.setdefault("grid", {}) if FIELDS[name].group == "grid" else request
        place[name] = value[0] if isinstance(value, list) and len(value) == 1 else value
    return request
