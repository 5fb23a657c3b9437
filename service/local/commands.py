"""`lwspectra cache`."""

import argparse
from collections import Counter
from pathlib import Path
from typing import Any

from lwclient.commands.reports import aligned
from lwclient.commands.running import number
from lwclient.places import local_folder
from worker.settings import SetupError


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "cache",
        help="show what the results of local solves take on the disk, and free it",
        epilog="example: lwspectra cache --older-than 30",
    )
    parser.add_argument("--folder", type=Path, help="default LWSPECTRA_CACHE, or else your cache folder")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--older-than", type=number, metavar="DAYS", help="delete the solves that are older")
    which.add_argument("--clear", action="store_true", help="delete every solve and every sweep")
    parser.add_argument("--dry-run", action="store_true", help="only say what would be deleted")
    parser.set_defaults(run=_cache)


def _cache(args: argparse.Namespace) -> int:
    from worker.blobs import StoreError
    from worker.local import space

    if args.older_than is not None and args.older_than < 0:
        raise SetupError(f"--older-than takes a number of days from 0, not {args.older_than:g}")
    folder = local_folder(args.folder)
    try:
        found = list(space.entries(folder))
        if args.clear or args.older_than is not None:
            chosen = [it for it in found if args.clear or it.days > args.older_than]
            gone = space.free(folder, chosen, args.clear) if chosen and not args.dry_run else chosen
            size = _megabytes(sum(it.size for it in gone))
            print(f"{'would delete' if args.dry_run else 'deleted'} {len(gone)} of {len(found)} solves, {size}")
            found = found if args.dry_run else [*{*found} - {*gone}]
    except (StoreError, OSError) as error:
        raise SetupError(f"{folder}: {error}") from error
    counts = sorted(Counter(it.kind for it in found).items())
    rows = [(kind, count, _megabytes(sum(it.size for it in found if it.kind == kind))) for kind, count in counts]
    whole = sum(space.size_of(folder / part) for part in ("store", "local"))
    print(folder, aligned([("kind", "solves", "size"), *rows, ("all", len(found), _megabytes(whole))]), sep="\n")
    return 0


def _megabytes(size: int) -> str:
    return f"{size / 1e6:.1f} MB"
