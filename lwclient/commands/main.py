"""The `lwspectra` command. A subcommand imports what it needs only when it runs, so that --help is instant."""

import argparse
from collections.abc import Callable, Sequence

from lwclient.commands import register
from lwclient.commands.running import Subparsers
from lwclient.commands.slips import forgiving
from lwcore import __version__


def parse(argv: Sequence[str] | None, add_more: Callable[[Subparsers], None]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="lwspectra",
        description="Luttinger-Ward spectra of the strongly interacting Fermi gas.",
        epilog="Start with `lwspectra solve --beta-mu 2.5 --inv-a 0`. It needs no server.",
    )
    parser.add_argument("--version", action="version", version=f"lwspectra {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    register(commands)
    add_more(commands)
    for each in (parser, *commands.choices.values()):
        forgiving(each)
    return parser.parse_args(argv)
