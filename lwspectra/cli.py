"""The `lwspectra` command, with as much of it as is installed."""

import sys
from collections.abc import Sequence

from lwclient.commands.main import parse
from lwclient.commands.running import BAD_INPUT, Subparsers, say
from lwcore.model.install import NotInstalledError, has_the_whole, require_the_whole

OF_THE_WHOLE = ("cache", "serve", "api", "worker", "keys")


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    if words and words[0] in OF_THE_WHOLE:
        try:
            require_the_whole(f"`lwspectra {words[0]}`")
        except NotInstalledError as error:
            say(f"error: {error}")
            return BAD_INPUT
    if has_the_whole():
        from service.cli import main as whole

        return whole(argv)
    args = parse(words, _name_the_others)
    return args.run(args)


def _name_the_others(commands: Subparsers) -> None:
    for name in OF_THE_WHOLE:
        commands.add_parser(name, help="needs the whole of lwspectra")
