"""`lwspectra list`, `wait` and `cancel`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lwclient.columns import columns_for
from lwclient.commands.flags import add_field, flag
from lwclient.commands.reports import aligned, report_solve, report_sweep
from lwclient.commands.running import SUCCESS, Subparsers, add_command, answer, given, number, say
from lwclient.errors import InvalidRequestError, NotFoundError
from lwclient.tables import table_format
from lwcore.kinds import KINDS
from lwcore.requests.fields import FIELDS, LISTED, dimension_of, kind_of, probes_of, usual_couplings

if TYPE_CHECKING:
    from lwclient.client import Client
    from lwclient.solve import Solve
    from lwclient.sweep import Sweep

STATUSES = ("queued", "running", "succeeded", "failed", "cancelled")
WORDS = ("accuracy", "theory", "dimension")
FOUND = {"kind": tuple(KINDS), "phase": ("normal", "superfluid")}
COLUMNS = (
    "id",
    "status",
    "theory",
    "accuracy",
    "beta_mu",
    "inv_a",
    "T_over_TF",
    "inv_kFa",
    "contact_over_kF4",
    "solver_version",
    "note",
)


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "list",
        list_solves,
        "list the solves",
        "--status queued running",
        "--beta-mu -4 -3.5 --accuracy standard --json",
    )
    parser.add_argument("--status", nargs="+", action="extend", choices=STATUSES)
    for name in WORDS:
        add_field(parser, FIELDS[name], help=None)
    for name, choices in FOUND.items():
        parser.add_argument(flag(name), choices=choices)
    parser.add_argument("--solver-version", metavar="V", help="the version of the solver that made them")
    parser.add_argument("--owner", metavar="NAME", help="the name of the key that submitted them")
    parser.add_argument("--limit", type=int, default=50, metavar="N", help="at most so many; default 50, 0 for all")
    for name in LISTED:
        parser.add_argument(flag(name), type=number, nargs=2, metavar=("MIN", "MAX"))

    parser = add_command(subparsers, "wait", wait, "wait for a solve or a sweep, and print it", "ID", "ID -o table.csv")
    parser.add_argument("id", metavar="ID")
    parser.add_argument("-o", "--output", type=Path, metavar="PATH", help="for a sweep: also save the whole table")

    parser = add_command(subparsers, "cancel", cancel, "stop a solve, or all open points of a sweep", "ID")
    parser.add_argument("id", metavar="ID")


def find(client: "Client", job_id: str) -> "Solve | Sweep":
    try:
        return client.get(job_id)
    except NotFoundError as error:
        if error.code != "not_found":
            raise
    try:
        return client.get_sweep(job_id)
    except NotFoundError:
        message = f"there is no solve or sweep {job_id!r}; `lwspectra list` shows the solves"
        raise NotFoundError(message, "not_found") from None


def list_solves(client: "Client", args: argparse.Namespace) -> int:
    if args.limit < 0:
        raise InvalidRequestError(f"--limit must be 0 or more, not {args.limit}")
    filters = given(args, "status", "owner", "solver_version", *WORDS, *FOUND)
    for name, (low, high) in given(args, *LISTED).items():
        filters |= {f"{name}_min": low, f"{name}_max": high}
    found = list(client.solves(limit=args.limit + 1 if args.limit else None, **filters))
    shown = found[: args.limit or None]
    rows = [_row(solve) for solve in shown]
    columns = columns_for(COLUMNS, rows)
    table = aligned([columns, *([row.get(name) for name in columns] for row in rows)])
    answer(args, {"items": [solve.record for solve in shown]}, table)
    if len(found) > len(shown):
        say(f"there are more than these {len(shown)}; --limit 0 shows all")
    return SUCCESS


def _row(solve: "Solve") -> dict[str, Any]:
    result = solve.record["result"] or {}
    notes = [solve.error["code"]] if solve.error else []
    notes += ["accuracy missed"] if result and not result["certificate"]["met"] else []
    notes += [kind_of(solve.request)] if kind_of(solve.request) != "uniform" else []
    notes += ["superfluid"] if result.get("phase") == "superfluid" else []
    notes += probes_of(solve.request)
    notes += [] if solve.request.get("spectra", True) else ["no spectra"]
    notes += ["theory warning"] if result and result["certificate"].get("warnings") else []
    asked = {"dimension": dimension_of(solve.request), **solve.request}
    return {**asked, **result, **usual_couplings(solve.request), **solve.record, "note": ", ".join(notes)}


def wait(client: "Client", args: argparse.Namespace) -> int:
    from lwclient.sweep import Sweep

    job = find(client, args.id)
    if isinstance(job, Sweep):
        if args.output:
            table_format(args.output)
        return report_sweep(job, args)
    if args.output:
        raise InvalidRequestError("--output saves a sweep's table; `lwspectra fetch` saves a solve")
    return report_solve(job, args)


def cancel(client: "Client", args: argparse.Namespace) -> int:
    job = find(client, args.id).cancel()
    answer(args, job.record, f"{job.id} {job.status}")
    return SUCCESS
