"""`lwspectra solve` and `lwspectra sweep`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lwclient.commands.flags import add_request_flags, request_of
from lwclient.commands.reports import how_to_pick_up, report_solve, report_sweep
from lwclient.commands.running import SUCCESS, Subparsers, add_command, answer, number, say
from lwclient.errors import EmptyShareError, InvalidRequestError
from lwclient.readers.names import field_named
from lwclient.readers.table import columns_taken
from lwclient.tables import table_format

if TYPE_CHECKING:
    from lwclient.client import Client
    from lwclient.job import Job

MOST_STEPS = 100_000  # of --vary; far past the server's own limit, which gives the message


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "solve",
        solve,
        "solve one gas, and print its main numbers",
        "--beta-mu 2.5 --inv-a 0",
        "--beta-mu -3.5 --beta-eb 8 --accuracy fine --json",
        "--beta-mu 3 0.5 --inv-a 0",
        "--T-over-TF 0.25 --inv-kFa -0.5",
        "--T-over-TF 0.25 --inv-kFa 0 --no-spectra",
        "--atom 6Li --T-nK 150 --EF-kHz 12 --a-a0 -8000",
    )
    _add_request_options(parser)

    parser = add_command(
        subparsers,
        "sweep",
        sweep,
        "solve many gases, and print their table",
        "points.csv -o results.csv",
        "points.dat --columns T/TF,1/kFa",
        "--vary beta_mu -4 -3.5 6 --beta-eb 8",
        "log.xlsx --atom 6Li --mixture 1-2 --keep-going",
        "points.csv --local --part 2/8",
    )
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a table (text or xlsx) with a header such as 'beta_mu,inv_a' or 'T/TF;1/kFa', or - for standard input; "
        "the options below fill in what it leaves out",
    )
    parser.add_argument(
        "--columns",
        metavar="NAMES",
        help="for a FILE without a header, all its columns, such as T/TF,1/kFa,comment. With a header, those that "
        "count where several compete, such as T/TF, or what they hold, such as 'Temp=T (uK),EF=E_F (MHz)'",
    )
    parser.add_argument(
        "--carry", action="append", default=[], metavar="HEADING", help="a column of your own, whatever it looks like"
    )
    parser.add_argument(
        "--keep-going", action="store_true", help="let an invalid point fail alone, and solve the others"
    )
    parser.add_argument(
        "--vary",
        nargs=4,
        action="append",
        metavar=("NAME", "FIRST", "LAST", "COUNT"),
        help="in place of FILE: evenly spaced values; several give every combination",
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="PATH", help="also save the whole table: .csv, .xlsx, .nc and more"
    )
    parser.add_argument("--part", type=_part, metavar="I/N", help="only the Ith of N shares of the points, from 1")
    _add_request_options(parser)


def _add_request_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-wait", action="store_true", help="only submit, and print the id")
    add_request_flags(parser)


def solve(client: "Client", args: argparse.Namespace) -> int:
    submitted = client.submit(**request_of(args))
    if submitted.status == "succeeded" and not args.quiet:
        say("this result was stored already")
    return _report_submitted(submitted, args) if args.no_wait else report_solve(submitted, args)


def sweep(client: "Client", args: argparse.Namespace) -> int:
    if (args.file is None) == (args.vary is None):
        raise InvalidRequestError("give either a FILE or --vary")
    if args.no_wait and args.output:
        raise InvalidRequestError("--no-wait leaves no table to save; later, use `lwspectra wait ID -o PATH`")
    if args.output:
        table_format(args.output)
    if args.vary:
        vary = dict(_steps(*words) for words in args.vary)
        if len(vary) < len(args.vary):
            raise InvalidRequestError("--vary names one parameter twice")
        points: dict[str, Any] = {"vary": vary}
    else:
        if args.output and args.output.resolve() == Path(args.file).resolve():
            raise InvalidRequestError("the results would overwrite the table of points; choose another name")
        points = {"points": sys.stdin.buffer.read() if args.file == "-" else args.file}
    try:
        options = {name: getattr(args, name) for name in ("columns", "carry", "keep_going", "part")}
        submitted = client.submit_sweep(**points, **options, **request_of(args))
    except EmptyShareError as nothing:  # a job array may well be longer than the sweep
        answer(args, {"solves": [], "table": []}, str(nothing))
        return SUCCESS
    if args.part and args.output:
        say(f"{args.output} gets only the {len(submitted)} points of this part; run without --part for the whole table")
    if submitted.taken:
        say(columns_taken(submitted.taken))
    if submitted.carried:
        say(f"carried into the results as text, and not used in solving: {', '.join(map(repr, submitted.carried))}")
    return _report_submitted(submitted, args) if args.no_wait else report_sweep(submitted, args)


def _part(text: str) -> tuple[int, int]:
    index, _, count = text.partition("/")
    if not (index.isdecimal() and count.isdecimal() and 1 <= int(index) <= int(count)):
        raise argparse.ArgumentTypeError(f"{text!r} is not I/N with I from 1 to N, such as 2/8")
    return int(index), int(count)


def _steps(name: str, first: str, last: str, count: str) -> tuple[str, list[float]]:
    try:
        low, high, steps = number(first), number(last), number(count)
    except argparse.ArgumentTypeError as error:
        raise InvalidRequestError(f"--vary {name}: {error}") from None
    if not steps.is_integer() or not 2 <= steps <= MOST_STEPS:
        raise InvalidRequestError(f"--vary {name}: COUNT must be a whole number from 2 to {MOST_STEPS}, not {count}")
    # Rounded, so that 0.3 is the very solve that `solve` would ask for, and not 0.30000000000000004.
    return field_named(name, lab=True) or name, [
        round(low + (high - low) * i / (steps - 1), 12) for i in range(int(steps))
    ]


def _report_submitted(job: "Job", args: argparse.Namespace) -> int:
    answer(args, job.record, job.id)
    if not args.quiet:
        say(how_to_pick_up(job, args))
    return SUCCESS
