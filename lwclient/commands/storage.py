"""`lwspectra storage`, `prune` and `delete`."""

import argparse
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from lwclient.commands.jobs import find
from lwclient.commands.reports import aligned
from lwclient.commands.running import SUCCESS, Subparsers, add_command, answer, given, number, say
from lwclient.errors import InvalidRequestError
from lwcore.kinds import KINDS

if TYPE_CHECKING:
    from lwclient.client import Client

CHOICES = ("older_than_days", "owner", "solver_version", "kind")


def register(subparsers: Subparsers) -> None:
    add_command(subparsers, "storage", storage, "for admins: show what takes the space in a server's store", "")

    examples = ("--older-than 365", "--solver-version 1 --owner ada --yes")
    parser = add_command(subparsers, "prune", prune, "for admins: delete solves by age, owner or version", *examples)
    parser.add_argument("--older-than", dest="older_than_days", type=number, metavar="DAYS", help="since they ended")
    parser.add_argument("--owner", metavar="NAME", help="the name of the key that submitted them")
    parser.add_argument("--solver-version", metavar="V", help="the version of the solver that made them")
    parser.add_argument("--kind", choices=(*KINDS, "unfinished"), help="unfinished: those that failed")
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--yes", action="store_true", help="delete them")
    how.add_argument("--dry-run", action="store_true", help="only say what would be deleted, as without --yes")

    parser = add_command(subparsers, "delete", delete, "delete a solve, or a sweep and its own results", "ID")
    parser.add_argument("id", metavar="ID")
    parser.add_argument("--keep-results", action="store_true", help="of a sweep: delete only its list of points")
    parser.add_argument("--dry-run", action="store_true", help="only say what would be deleted")


def megabytes(size: int) -> str:
    return f"{size / 1e6:,.1f} MB"


def shares_table(heading: str, shares: Sequence[Mapping[str, Any]]) -> str:
    rows = [(it["name"] or "(none)", it["solves"], megabytes(it["bytes"])) for it in shares]
    return aligned([(heading, "solves", "size"), *rows])


def _to_the_end(
    client: "Client", args: argparse.Namespace, method: str, path: str, body: Any = None, **query: Any
) -> dict[str, Any]:
    """A server does some seconds of such work for each call. What the calls have deleted is added up."""
    solves = size = 0
    while True:
        part = client._connection.json(method, path, body, **query)
        if part.get("dry_run") is False:
            solves, size = solves + part["solves"], size + part["bytes"]
            part |= {"solves": solves, "bytes": size}
        if not part["left"]:
            return part
        if not args.quiet:
            say(f"{part['left']} solves to go")


def _removed(removal: Mapping[str, Any], beside: str = "") -> str:
    verb = "would delete" if removal["dry_run"] else "deleted"
    return f"{verb} {beside}{removal['solves']} solves, {megabytes(removal['bytes'])}"


def storage(client: "Client", args: argparse.Namespace) -> int:
    found = _to_the_end(client, args, "GET", "/v1/storage")
    total = (
        f"{found['solves']} solves take {megabytes(found['bytes'])}, and the sweeps {megabytes(found['sweep_bytes'])}"
    )
    answer(args, found, "\n\n".join([total, *(shares_table(*it) for it in found["by"].items())]))
    return SUCCESS


def prune(client: "Client", args: argparse.Namespace) -> int:
    if not (choice := given(args, *CHOICES)):
        raise InvalidRequestError("give at least one of --older-than (0 for all), --owner, --solver-version and --kind")
    removal = _to_the_end(client, args, "POST", "/v1/storage/prune", choice | {"dry_run": not args.yes})
    answer(args, removal, _removed(removal) + "; add --yes to do it" * (not args.yes))
    return SUCCESS


def delete(client: "Client", args: argparse.Namespace) -> int:
    from lwclient.sweep import Sweep

    job = find(client, args.id)
    path = job.record["links"]["self"]
    if isinstance(job, Sweep):
        removal = _to_the_end(client, args, "DELETE", path, **given(args, "keep_results", "dry_run"))
        answer(args, removal, _removed(removal, "the sweep and "))
        return SUCCESS
    if args.keep_results:
        raise InvalidRequestError(f"--keep-results goes with a sweep, and {job.id} is a solve")
    if not args.dry_run:
        client._connection.request("DELETE", path)
    answer(args, {"solves": 1, "dry_run": args.dry_run}, f"{'would delete' if args.dry_run else 'deleted'} {job.id}")
    return SUCCESS
