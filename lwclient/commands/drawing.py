"""`lwspectra plot` and `lwspectra figures`."""

import argparse
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lwclient.commands.flags import add_field, flag
from lwclient.commands.reports import leaving_it_running
from lwclient.commands.running import SUCCESS, Subparsers, add_command, add_units, answer, given, number
from lwclient.errors import AccuracyWarning, InvalidRequestError
from lwclient.saving import save_figure
from lwcore.declared.axes import SPIN, WIDTH
from lwcore.model.install import require_installed
from lwcore.requests.fields import FIELDS
from lwcore.requests.parts import OPTIONS, PICTURES

if TYPE_CHECKING:
    from lwclient.client import Client

PICTURE_FORMATS = ("png", "pdf", "svg")
OTHER_OPTIONS = {name: it for name, it in OPTIONS.items() if it not in (SPIN, WIDTH)}  # which have their own flags


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "plot",
        plot,
        "draw a solve: line spectra, maps, density of states and rf spectrum",
        "ID -o unitary.png",
        "ID --kind lines --p 1 --omega -3 3 -o at_kF.pdf",
        "ID --kind rf --spin down --rf-width 0.1",
        "ID --kind rf --pulse square --duration 10",
        "ID --quantity green_tau --p 1",
    )
    parser.add_argument("id", metavar="ID", help="the solve")
    parser.add_argument("-o", "--output", type=Path, metavar="PATH", help="a .png, .pdf or .svg file; default ID.png")
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--kind", choices=PICTURES, default="all", help="default all")
    what.add_argument("--quantity", metavar="NAME", help="one of those that `lwspectra evaluate ID` lists")
    add_units(parser, "axes and options", "fermi")
    parser.add_argument("--spin", choices=("up", "down"), default="up", help="default up")
    parser.add_argument("--p", type=number, default=0.0, metavar="X", help="momentum of the line spectra; default 0")
    parser.add_argument("--p-max", type=number, metavar="X", help="where the maps end")
    parser.add_argument("--omega", type=number, nargs=2, metavar=("MIN", "MAX"), help="the frequencies shown")
    parser.add_argument("--rf-width", type=number, default=0.0, metavar="X", help="Gaussian standard deviation")
    for it in OTHER_OPTIONS.values():
        kind: dict[str, Any] = {"choices": it.choices} if it.choices else {"type": number, "metavar": "X"}
        parser.add_argument(flag(it.name), help=it.label, **kind)

    parser = add_command(
        subparsers,
        "figures",
        figures,
        "recompute and draw the five data figures of the paper",
        "-o figures",
        "--accuracy fine --format pdf",
    )
    parser.add_argument("-o", "--output", type=Path, default=Path("figures"), metavar="FOLDER", help="default figures")
    add_field(parser, FIELDS["accuracy"], default=FIELDS["accuracy"].default)
    parser.add_argument("--format", choices=PICTURE_FORMATS, default="png", help="default png")


def check_picture_name(path: Path | None) -> None:
    if path and path.suffix.lower()[1:] not in PICTURE_FORMATS:
        raise InvalidRequestError(f"the name {path.name!r} must end in .png, .pdf or .svg")


def plot(client: "Client", args: argparse.Namespace) -> int:
    check_picture_name(args.output)
    if args.omega and args.omega[0] >= args.omega[1]:
        raise InvalidRequestError("--omega takes MIN and MAX, with MIN below MAX")
    if args.p_max is not None and args.p_max <= 0:
        raise InvalidRequestError("--p-max must be positive")
    solve = client.get(args.id)
    with leaving_it_running(solve, args):
        solve.wait()

    path = args.output or Path(Path(f"{solve.id}.png").name)
    options = given(args, "kind", "quantity", "units", "spin", "p", "p_max", "omega", "rf_width", *OTHER_OPTIONS)
    save_figure(solve.plot(**options), path)
    answer(args, {"id": solve.id, "path": str(path)}, str(path))
    return SUCCESS


def figures(client: "Client", args: argparse.Namespace) -> int:
    require_installed("drawing", "matplotlib")
    from lwclient.drawing import paper

    args.output.mkdir(parents=True, exist_ok=True)
    sweep = client.submit_sweep(paper.REQUESTS.values(), accuracy=args.accuracy)
    with leaving_it_running(sweep, args), warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        sweep.wait()
    solves = {key: sweep[index] for index, key in enumerate(paper.REQUESTS)}
    for point, solve in solves.items():
        if point != paper.VIRIAL:  # which the paper draws outside its range, for comparison
            solve.wait()  # raises for a failed point, and warns of a missed accuracy
    paths = []
    for name, figure in paper.draw_figures(solves):
        paths.append(args.output / f"{name}.{args.format}")
        save_figure(figure, paths[-1])
    answer(args, {"sweep": sweep.id, "paths": list(map(str, paths))}, "\n".join(map(str, paths)))
    return SUCCESS
