"""`lwspectra cache`."""

import argparse
from pathlib import Path
from typing import Any

from lwclient.commands.running import number
from lwclient.commands.storage import megabytes, shares_table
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
    from worker.blobs import Folder, StoreError
    from worker.local.records import Records
    from worker.local.space import free
    from worker.space import Choice, shares, total_size

    if args.older_than is not None and args.older_than < 0:
        raise SetupError(f"--older-than takes a number of days from 0, not {args.older_than:g}")
    folder = local_folder(args.folder)
    try:
        found = list(Records(folder).holdings())
        if args.clear or args.older_than is not None:
            chosen = Choice(args.older_than).among(found)
            gone = free(folder, chosen, args.clear) if chosen and not args.dry_run else chosen
            size = megabytes(total_size(gone))
            print(f"{'would delete' if args.dry_run else 'deleted'} {len(gone)} of {len(found)} solves, {size}")
            found = found if args.dry_run else [*{*found} - {*gone}]
        whole = sum(Folder(folder).size(part) for part in ("store", "local"))
    except (StoreError, OSError) as error:
        raise SetupError(f"{folder}: {error}") from error
    kinds = sorted(shares(found, "kind"), key=lambda it: it["name"])
    print(folder, shares_table("kind", [*kinds, {"name": "all", "solves": len(found), "bytes": whole}]), sep="\n")
    return 0
