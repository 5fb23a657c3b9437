"""`lwspectra prior`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lwclient.commands.reports import leaving_it_running
from lwclient.commands.running import SUCCESS, Subparsers, add_command, answer, given, number, say
from lwclient.errors import InvalidRequestError
from lwclient.readers import read_mesh

if TYPE_CHECKING:
    from lwclient.client import Client

FORMATS = ("ana_cont", "triqs", "alps", "omegamaxent", "acflow", "alf", "json")
OPTIONS = ("channel", "p", "p_over_kF", "spin", "beta", "broadening", "floor", "kernel")


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "prior",
        prior,
        "write a default model for a QMC reconstruction code",
        "ID --format alps --p-over-kF 1 --beta 10 --omega -8 8 801 -o model.dat",
        "ID --format ana_cont --channel pair --p 0 --mesh re_axis.txt",
    )
    parser.add_argument("id", metavar="ID", help="the solve")
    parser.add_argument("--format", type=str.lower, choices=FORMATS, required=True, help="the code that will read it")
    parser.add_argument("--channel", choices=("fermion", "pair", "dos"), help="default fermion")
    parser.add_argument("--p", type=number, metavar="X", help="the momentum in sqrt(2mT), whatever --beta is")
    parser.add_argument("--p-over-kF", "--p-over-kf", type=number, metavar="X", help="in place of --p")
    parser.add_argument("--spin", choices=("up", "down"), help="default up")
    parser.add_argument("--beta", type=number, metavar="X", help="1/T in your energy unit; default 1")
    mesh = parser.add_mutually_exclusive_group(required=True)
    mesh.add_argument("--omega", type=number, nargs=3, metavar=("MIN", "MAX", "POINTS"), help="an even mesh")
    mesh.add_argument("--mesh", metavar="FILE", help="your own mesh, or - for standard input")
    parser.add_argument("--column", type=int, metavar="N", help="the column of FILE that holds the mesh, from 1")
    parser.add_argument("--broadening", type=number, metavar="X", help="standard deviation of a Gaussian; default 0")
    parser.add_argument("--floor", type=number, metavar="X", help="least value, relative to the peak; default 1e-8")
    parser.add_argument("--kernel", choices=("fermionic", "bosonic"), help="for pairs: A coth(omega/2T), or A/omega")
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="default: the name that the code expects; - for standard output. PATH.provenance.json goes beside it",
    )


def prior(client: "Client", args: argparse.Namespace) -> int:
    omega = _mesh(args)
    solve = client.get(args.id)
    with leaving_it_running(solve, args):
        solve.wait()
    model = solve.prior(args.format, omega=omega, **given(args, *OPTIONS))
    if args.output == "-":
        answer(args, {"text": model.text, "provenance": model.provenance}, model.text.removesuffix("\n"))
        return SUCCESS
    path = Path(args.output or Path(model.provenance["file_name"]).name)
    if args.mesh and path.resolve() == Path(args.mesh).resolve():
        raise InvalidRequestError(f"the prior would overwrite the mesh file {path}; choose another name with -o")
    side_file = model.save(path)
    written = {"path": str(path), "provenance_path": str(side_file), "weight_outside": model.weight_outside}
    answer(args, written | {"provenance": model.provenance}, str(path))
    if not args.quiet:
        say(f"model: {model.provenance['quantity']}\nweight outside the window: {model.weight_outside:.2g}")
        say(f"use: {model.provenance['usage']}")
    return SUCCESS


def _mesh(args: argparse.Namespace) -> Any:
    if args.column is not None and (args.mesh is None or args.column < 1):
        raise InvalidRequestError("--column goes with --mesh, and counts from 1")
    if args.mesh is not None:
        return read_mesh(sys.stdin.buffer.read() if args.mesh == "-" else Path(args.mesh).read_bytes(), args.column)
    low, high, points = args.omega
    if not points.is_integer():
        raise InvalidRequestError(f"--omega takes MIN MAX POINTS, and POINTS must be a whole number, not {points:g}")
    return {"min": low, "max": high, "points": int(points)}
