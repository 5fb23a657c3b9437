"""The `lwspectra` command of a whole install: the client's commands, and those that run a server."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lwclient.commands.main import parse
from lwclient.commands.slips import forgiving
from lwcore.model.install import NotInstalledError, require_posix
from service.local import commands as local
from worker.settings import SetupError

INTERRUPTED = 130  # the shell's exit code for Ctrl-C
PARTS_HELP = (
    "Set up by LWSPECTRA_BROKER_URL (redis://:PASSWORD@HOST:6379/0) and LWSPECTRA_STORE (a folder or s3://BUCKET)."
)


def main(argv: Sequence[str] | None = None) -> int:
    args = parse(argv, _register)
    try:
        if command := getattr(args, "posix_command", None):
            require_posix(f"`lwspectra {command}`")
        return args.run(args)
    except (SetupError, NotInstalledError) as error:
        print(f"lwspectra: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED


def _register(commands: Any) -> None:
    of_the_client = set(commands.choices)
    local.register(commands)
    _add_server_commands(commands)
    _add_key_commands(commands)
    for name in commands.choices.keys() - of_the_client:
        commands.choices[name].set_defaults(posix_command=name)


def _add_server_commands(commands: Any) -> None:
    serve = commands.add_parser(
        "serve", help="run broker, worker and API in one", epilog="example: lwspectra serve --port 8080 --workers 4"
    )
    api = commands.add_parser("api", help="run the API alone", description=PARTS_HELP)
    worker = commands.add_parser("worker", help="run a worker alone", description=PARTS_HELP)
    for parser in (serve, api):
        parser.add_argument("--host", default="127.0.0.1", help="beyond loopback, a key must exist (%(default)s)")
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port (%(default)s)")
        _add_data_option(parser)
    for parser in (serve, worker):
        parser.add_argument("--workers", type=_count, metavar="N", help="solves at one time (half the cores, 2 to 8)")
    serve.add_argument("--demo", action="store_true", help="once started, solve the unitary gas at beta mu = 2.5")
    api.add_argument("--require-worker", action="store_true", help="/health answers 503 while no worker is ready")
    worker.add_argument("--check", action="store_true", help="only tell, by the exit code, if one is ready here")
    serve.set_defaults(run=_serve)
    api.set_defaults(run=_api)
    worker.set_defaults(run=_worker)


def _add_key_commands(commands: Any) -> None:
    keys = commands.add_parser(
        "keys", help="add, list and revoke access keys", epilog="example: lwspectra keys add ada"
    )
    actions = keys.add_subparsers(metavar="ACTION", dest="action", required=True)
    add = actions.add_parser("add", help="print a new key; only its hash is kept")
    add.add_argument("name")
    add.add_argument("--admin", action="store_true", help="may cancel and delete everyone's solves")
    actions.add_parser("list", help="show the names of the keys")
    actions.add_parser("revoke", help="end a key at once").add_argument("name")
    for parser in actions.choices.values():
        forgiving(parser)
        _add_data_option(parser)
    keys.set_defaults(run=_keys)


def _add_data_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data",
        type=lambda text: Path(text).expanduser(),
        default=os.environ.get("LWSPECTRA_DATA") or "lwspectra-data",
        metavar="DIR",
        help="holds the keys and, for `serve`, the queue and the results ($LWSPECTRA_DATA or ./lwspectra-data)",
    )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not {text!r}")
    return int(text)


def _serve(args: argparse.Namespace) -> int:
    from service.launch.serve import serve

    return serve(args.host, args.port, args.data, args.workers, args.demo)


def _api(args: argparse.Namespace) -> int:
    from service.launch.parts import run_api

    return run_api(args.host, args.port, args.data, args.require_worker)


def _worker(args: argparse.Namespace) -> int:
    from service.launch.parts import check_worker, run_worker

    return check_worker() if args.check else run_worker(args.workers)


def _keys(args: argparse.Namespace) -> int:
    from service.keys import KeyFile

    keys = KeyFile(args.data)
    if args.action == "add":
        print(keys.add(args.name, args.admin))
        print(f"This key is shown only now. Its hash is in {keys.path.absolute()}.", file=sys.stderr)
    elif args.action == "revoke":
        keys.revoke(args.name)
    else:
        for key in keys.read():
            print(
                key.name, "admin" if key.admin else "user", key.created, "revoked" if key.revoked else "valid", sep="\t"
            )
    return 0
