"""The `lwspectra` command, with as much of it as is installed."""

import sys
from collections.abc import Sequence

from lwclient.commands.main import parse
from lwclient.commands.running import BAD_INPUT, Subparsers, say
from lwcore.model.install import WHOLE, has_the_whole

OF_THE_WHOLE = ("cache", "serve", "api", "worker", "keys")


def main(argv: Sequence[str] | None = None) -> int:
    if has_the_whole():
        from service.cli import main as whole

        return whole(argv)
    words = sys.argv[1:] if argv is None else argv
    if words and words[0] in OF_THE_WHOLE:
        say(f"error: `lwspectra {words[0]}` needs the whole of lwspectra, and only its client is installed: {WHOLE}")
        return BAD_INPUT
    args = parse(words, _name_the_others)
    return args.run(args)


def _name_the_others(commands: Subparsers) -> None:
    for name in OF_THE_WHOLE:
        commands.add_parser(name, help="needs the whole of lwspectra")
