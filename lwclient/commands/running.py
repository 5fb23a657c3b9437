"""What all commands share: where they run, the handling of errors, and the exit codes."""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from lwclient import errors, places
from lwclient.commands.slips import forgiving
from lwclient.readers import FileFormatError
from lwclient.readers.cells import Cell
from lwcore.model.install import NotInstalledError

if TYPE_CHECKING:
    from lwclient.client import Client

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Command: TypeAlias = "Callable[[Client, argparse.Namespace], int]"

SUCCESS, NO_RESULT, BAD_INPUT, SERVER_TROUBLE, INTERRUPTED, CLOSED_PIPE = 0, 1, 2, 3, 130, 141
EXIT_CODES = """exit codes:
  0 done, 1 no result (failed, cancelled or not ended), 2 wrong input,
  3 server unreachable, busy or refusing the key, 130 interrupted"""
EXIT_CODE_BY_ERROR: tuple[tuple[Any, int], ...] = (
    ((errors.SolveFailedError, errors.NotReadyError), NO_RESULT),
    ((errors.InvalidRequestError, errors.NotFoundError), BAD_INPUT),
    (errors.LwspectraError, SERVER_TROUBLE),
)


def add_command(
    subparsers: Subparsers, name: str, command: Command, summary: str, *examples: str
) -> argparse.ArgumentParser:
    shown = "".join(f"  lwspectra {name} {example}".rstrip() + "\n" for example in examples)
    parser = subparsers.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"examples:\n{shown}\n{EXIT_CODES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    forgiving(parser)
    server = parser.add_argument_group("where it runs, and output")
    server.add_argument("--local", action="store_true", help="on this machine, with its results in LWSPECTRA_CACHE")
    server.add_argument(
        "--url", help=f"on this server; default LWSPECTRA_URL, else {places.DEFAULT_URL} if it answers, else --local"
    )
    server.add_argument("--api-key", metavar="KEY", help="default LWSPECTRA_API_KEY, which other users cannot see")
    server.add_argument("--json", action="store_true", help="write one JSON object to standard output, errors too")
    server.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    parser.set_defaults(run=partial(_run, command))
    return parser


def add_units(parser: argparse.ArgumentParser, of_what: str, usual: str) -> None:
    meaning = f"of {of_what}; default {usual}, or lab (kHz, um, us) for a gas that was asked for in lab units"
    parser.add_argument("--units", choices=("thermal", "fermi", "lab"), help=meaning)


def add_units_in_header(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--units-in-header", action="store_true", help="head the columns of CSV as in 'omega (kHz)'")


def number(text: str) -> float:
    """An option's value; 1.0D-01 and a typographic minus are fine."""
    if "," in text:
        raise argparse.ArgumentTypeError(f"{text!r} has a comma; write decimals as 2.5, and two values as 3 0.5")
    try:
        return Cell(1, 1, text.strip()).number()
    except FileFormatError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number") from None


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those of the named options that were given."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def say(message: str) -> None:
    """A remark for the person, apart from the result on standard output."""
    print(message, file=sys.stderr, flush=True)


def answer(args: argparse.Namespace, data: Any, text: str) -> None:
    print(json.dumps(data, indent=2) if args.json else text, flush=True)


def _client(args: argparse.Namespace) -> "Client":
    from lwclient.client import Client

    if not args.local:
        if not places.falls_back(args.url):
            return Client(args.url, args.api_key, progress=not args.quiet)
        say(f"no server answers at {places.DEFAULT_URL}, so this runs on this machine, in {places.local_folder()}")
    return Client.local(progress=not args.quiet)


def _run(command: Command, args: argparse.Namespace) -> int:
    try:
        with warnings.catch_warnings(), _client(args) as client:
            warnings.showwarning = lambda message, *_: say(f"warning: {message}")
            return command(client, args)
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    except BrokenPipeError:  # as in `lwspectra list | head`; Python flushes once more on its way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CLOSED_PIPE
    except errors.LwspectraError as error:
        hint = " Set LWSPECTRA_API_KEY to your key." if error.code == "unauthorized" else ""
        _report(args, error.code or "invalid_request", f"{error}{hint}", error.details)
        return next(code for kinds, code in EXIT_CODE_BY_ERROR if isinstance(error, kinds))
    except NotInstalledError as error:
        _report(args, "not_installed", str(error), {})
    except FileFormatError as error:
        _report(args, "invalid_file", str(error), {})
    except OSError as error:
        _report(args, "file_error", f"{error.filename}: {error.strerror}" if error.filename else str(error), {})
    return BAD_INPUT


def _report(args: argparse.Namespace, code: str, message: str, details: dict[str, Any]) -> None:
    say(f"error: {message}")
    if args.json:
        print(json.dumps({"error": {"code": code, "message": message, **details}}, indent=2))
