"""Slips on the command line: those that have one meaning are understood, and any other gets one line."""

import argparse
import difflib
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

WRONG_INPUT = 2
# argparse knows -3.5 as a number, but takes -1e-3 and -inf for options.
NEGATIVE = re.compile(r"-\.?\d|-(?:inf|infinity|∞)$", re.IGNORECASE)
DASHES = "\N{EN DASH}\N{EM DASH}"  # which a word processor makes of --
ELEMENTS = {"lithium": "li", "potassium": "k"}


def forgiving(parser: argparse.ArgumentParser) -> None:
    def error(message: str) -> NoReturn:
        parser.exit(WRONG_INPUT, f"{parser.prog}: error: {message} (see --help)\n")

    def parse_known_args(args: Sequence[str] | None = None, namespace: Any = None) -> Any:
        flags = parser._option_string_actions
        words = [_flag(word, flags) for word in (sys.argv[1:] if args is None else args)]
        found, unknown = argparse.ArgumentParser.parse_known_args(parser, words, namespace)
        if unknown:
            close = difflib.get_close_matches(unknown[0].partition("=")[0], flags, 1) * unknown[0].startswith("-")
            error(f"unrecognized arguments: {' '.join(unknown)}" + "".join(f"; did you mean {it}?" for it in close))
        return found, unknown

    def get_value(action: argparse.Action, text: str) -> Any:
        is_word = action.choices and not isinstance(action.choices, dict)
        return argparse.ArgumentParser._get_value(
            parser, action, _choice(text, action.choices or ()) if is_word else text
        )

    parser._negative_number_matcher = NEGATIVE
    vars(parser).update(error=error, parse_known_args=parse_known_args, _get_value=get_value)


def _flag(word: str, flags: Iterable[str]) -> str:
    """--beta_mu is --beta-mu, and --T-NK is --T-nK."""
    name, equals, value = word.partition("=")
    if name in flags or not name.startswith(("--", *DASHES)):
        return word
    spelled = "--" + name.lstrip(f"-{DASHES}").replace("_", "-").lower()
    return next((flag + equals + value for flag in flags if flag.lower() == spelled), word)


def _choice(text: str, choices: Iterable[object]) -> str:
    """Li6, li-6 and lithium6 are 6Li, t-matrix is t_matrix, and 2D is 2. No number is ever changed."""
    known = [str(it) for it in choices]
    meant = [] if text in known else [it for it in known if _key(it) == _key(text)]
    return meant[0] if len(meant) == 1 else text


def _key(text: str) -> tuple[str, list[str]]:
    letters = "".join(re.findall(r"[^\W\d_]+", re.sub(r"^([23])d$", r"\1", text.lower())))
    return ELEMENTS.get(letters, letters), re.findall(r"^-?\d+(?:\.\d+)?|\d+(?:\.\d+)?", text)
