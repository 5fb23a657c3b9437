"""`lwspectra prior`."""

import argparse
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lwclient.commands.reports import leaving_it_running
from lwclient.commands.running import SUCCESS, Subparsers, add_command, answer, given, number, say
from lwclient.errors import InvalidRequestError
from lwclient.readers import read_mesh

if TYPE_CHECKING:
    from lwclient.client import Client
    from lwclient.prior import Prior

MOMENTA = ("p", "p_over_kF")
UNIT_OPTIONS = {
    "beta": "1/T of your data. Alone, it sets the unit of energy and leaves volumes thermal",
    "fermi_energy": "E_F in the unit of your data; goes with --fermi-momentum",
    "fermi_momentum": "k_F in the unit of your data",
    "hopping": "t of a cubic or square lattice; goes with --filling",
    "filling": "particles of both spins on a site",
    "spacing": "of the lattice; default 1, for data per site",
}
OPTIONS = ("channel", "spin", "units", *UNIT_OPTIONS, "omega_unit", "time_slices", "broadening", "floor", "kernel")
KERNELS = ("fermionic", "bosonic", "symmetric")
SOLVE_ID = re.compile("[0-9a-f]{32}")


class LastCounts(argparse.Action):
    """Stores a value, and says so if it replaces another."""

    def __call__(self, parser: Any, namespace: argparse.Namespace, values: Any, flag: str | None = None) -> None:
        if getattr(namespace, self.dest) not in (None, values):
            say(f"warning: {flag} is given more than once, and only the last counts")
        setattr(namespace, self.dest, values)


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "prior",
        prior,
        "write a default model for a QMC reconstruction code",
        "ID --format alps --units fermi --beta 6.245 --p-over-kF 1 -o model.dat",
        "ID --format triqs --units fermi --beta 6.245 --channel pair --p-over-kF 0 0.5 1 --mesh omega.txt",
        "ID --format alf --hopping 1 --filling 0.04 --beta 5 --channel dos --omega -10 40 1000",
    )
    parser.register("action", None, LastCounts)
    add = parser.add_argument
    add("id", metavar="ID", nargs="?", help="the solve")  # argparse hands it to --p, if it follows that
    add("--format", type=str.lower, required=True, help="ana_cont, triqs, alps, omegamaxent, acflow, alf or json")
    add("--channel", help="such as pair, dos, self_energy or anomalous; default fermion")
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "X"}
    add("--p-over-kF", "--p-over-kf", **several, help="the momentum; several give one file each")
    add("--p", **several, help="the same in your unit of momentum; if you give none, in sqrt(2mT)")
    add("--spin", choices=("up", "down"), help="default up")
    add("--kernel", choices=KERNELS, help="for bosons: A coth(omega/2T), A/omega, or an even A/omega on omega >= 0")
    add("--broadening", type=number, metavar="X", help="standard deviation of a Gaussian; default 0")
    add("--floor", type=number, metavar="X", help="least value, relative to the peak; default 1e-8")
    add(
        "-o",
        "--output",
        metavar="PATH",
        help="default: the name that the code expects; - for standard output. PATH.provenance.json goes beside it. "
        "Several momenta give model_p0.5.dat for model.dat",
    )
    units = parser.add_argument_group("the units of your data")
    units.add_argument("--units", choices=("fermi", "thermal"), help="fermi: E_F = k_F = 1")
    for name, meaning in UNIT_OPTIONS.items():
        units.add_argument(f"--{name.replace('_', '-')}", type=number, metavar="X", help=meaning)
    window = parser.add_argument_group("the mesh; one is chosen if you give none")
    mesh = window.add_mutually_exclusive_group()
    mesh.add_argument("--omega", type=number, nargs=3, metavar=("MIN", "MAX", "POINTS"), help="an even mesh")
    mesh.add_argument("--mesh", metavar="FILE", help="your own mesh, or - for standard input")
    window.add_argument("--column", type=int, metavar="N", help="the column of FILE that holds the mesh, from 1")
    window.add_argument("--omega-unit", metavar="UNIT", help="E_F, T or t, if the mesh is not in your data's unit")
    window.add_argument("--time-slices", type=int, metavar="N", help="it should support tau from beta/N; default 64")


def prior(client: "Client", args: argparse.Namespace) -> int:
    momenta, omega = _momenta(args), _mesh(args)
    _check_name(args)
    listed = next(iter(momenta.values()), [None])
    if len(listed) > 1 and args.output == "-":
        raise InvalidRequestError("several momenta give one file each, so they cannot go to standard output")
    solve = client.get(args.id)
    with leaving_it_running(solve, args):
        solve.wait()
    found = solve.prior(args.format, omega=omega, **momenta, **given(args, *OPTIONS))
    models = found if momenta else [found]
    if args.output == "-":
        answer(args, {"text": models[0].text, "provenance": models[0].provenance}, models[0].text.removesuffix("\n"))
        _explain(args, models[0], "")
        return SUCCESS
    paths = _paths(args, Path(models[0].provenance["file_name"]).name, listed)
    written = [_saved(model, path) for model, path in zip(models, paths, strict=True)]
    answer(args, written[0] if len(written) == 1 else {"files": written}, "\n".join(map(str, paths)))
    for model, path in zip(models, paths, strict=True):
        _explain(args, model, f"\n{path}\n" if len(paths) > 1 else "")
    return SUCCESS


def _momenta(args: argparse.Namespace) -> dict[str, list[float]]:
    """Also takes the solve's id back from a list of momenta that it followed."""
    momenta = {}
    for name, words in given(args, *MOMENTA).items():
        if args.id is None and (ids := [word for word in words[1:] if SOLVE_ID.fullmatch(word)]):
            args.id = ids[0]
        try:
            momenta[name] = list(dict.fromkeys(number(word) for word in words if word != args.id))
        except argparse.ArgumentTypeError as error:
            raise InvalidRequestError(f"--{name.replace('_', '-')}: {error}") from None
    if args.id is None:
        raise InvalidRequestError("give the ID of a solve")
    if len(momenta) > 1:
        raise InvalidRequestError("give the momentum as either --p or --p-over-kF")
    return momenta


def _mesh(args: argparse.Namespace) -> Any:
    if args.column is not None and (args.mesh is None or args.column < 1):
        raise InvalidRequestError("--column goes with --mesh, and counts from 1")
    if args.mesh is not None:
        return read_mesh(sys.stdin.buffer.read() if args.mesh == "-" else Path(args.mesh).read_bytes(), args.column)
    if args.omega is None:
        return None
    low, high, points = args.omega
    if not points.is_integer():
        raise InvalidRequestError(f"--omega takes MIN MAX POINTS, and POINTS must be a whole number, not {points:g}")
    return {"min": low, "max": high, "points": int(points)}


def _check_name(args: argparse.Namespace) -> None:
    from lwclient.tables import FOREIGN, FORMATS

    path = Path(args.output or "")
    suffix, own = path.suffix.lower(), ".json" if args.format == "json" else ".dat"
    if not path.is_dir() and (suffix in FOREIGN or FORMATS.get(suffix, "csv") not in ("csv", "tsv", "json")):
        raise InvalidRequestError(f"a prior is a text file, and cannot be written as {suffix}; end its name in {own}")


def _paths(args: argparse.Namespace, file_name: str, momenta: list[Any]) -> list[Path]:
    path = Path(args.output or file_name)
    if path.is_dir():
        path /= file_name
    labels = [f"_p{p!r}".removesuffix(".0") for p in momenta] if len(momenta) > 1 else [""]
    paths = [path.with_name(f"{path.stem}{label}{path.suffix}") for label in labels]
    if args.mesh and Path(args.mesh).resolve() in map(Path.resolve, paths):
        raise InvalidRequestError(f"the prior would overwrite the mesh file {args.mesh}; choose another name with -o")
    return paths


def _saved(model: "Prior", path: Path) -> dict[str, Any]:
    where = {"path": str(path), "provenance_path": str(model.save(path))}
    return where | {"weight_outside": model.weight_outside, "tau_min": model.tau_min, "provenance": model.provenance}


def _explain(args: argparse.Namespace, model: "Prior", title: str) -> None:
    if args.quiet:
        return
    about = model.provenance
    if "norm" in about:  # a server of the first release does not say
        times = "no tau" if model.tau_min is None else f"tau from {model.tau_min:.4g} to {about['tau_max']:.4g}"
        say(f"{title}model: {about['quantity']}, with the norm {about['norm']:.6g}")
        say("window: {min:.6g} to {max:.6g} in {points} points; ".format(**about["omega"]) + f"it supports {times}")
    say(f"weight outside the window: {model.weight_outside:.2g}\nuse: {about['usage']}")
