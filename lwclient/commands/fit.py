"""`lwspectra fit`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lwclient.commands.drawing import check_picture_name
from lwclient.commands.flags import add_request_flags, request_of
from lwclient.commands.reports import aligned
from lwclient.commands.running import SUCCESS, Subparsers, add_command, answer, given, number, say
from lwclient.errors import InvalidRequestError
from lwclient.fitting import FITTED_FIELDS
from lwclient.readers import read_data
from lwclient.readers.data import read_matrix
from lwcore.declared.axes import PULSE

if TYPE_CHECKING:
    from lwclient.client import Client
    from lwclient.fitting.fit import Fit

OPTIONS = ("signal", "free", "amplitude", "spin", "unit", "pulse", "duration", "width", "p_over_kF", "beta")
PRIOR_FORMATS = ("ana_cont", "triqs", "alps", "omegamaxent", "acflow", "alf", "json")


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "fit",
        fit,
        "find the temperature of an rf spectrum or a G(tau), and if asked the coupling and an amplitude",
        "rf.csv --atom 6Li --EF-kHz 12 --a-a0 inf --pulse square --duration 500 --free amplitude",
        "rf.csv --inv-kFa 0 --free coupling amplitude -o fit.pdf",
        "green.dat --inv-kFa 0 --p-over-kF 1 --beta 4 --prior alps",
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="three columns: detuning or tau, value, error bar; - for standard input")
    add("--columns", type=_columns, metavar="X,Y,ERROR", help="their numbers, from 1, if FILE has more")
    add("--covariance", type=Path, metavar="FILE", help="of the values, as a square matrix")
    add("--signal", choices=("rf", "green_tau"), help="default green_tau with --beta or a column tau, else rf")
    add("--free", nargs="+", action="extend", choices=("coupling", "amplitude"), help="what to fit beside T")
    add("--amplitude", type=number, metavar="X", help="the data over the theory, unless it is free; default 1")
    add("--spin", choices=("up", "down"), help="default up")
    add("-o", "--output", type=Path, metavar="PATH", help="the picture: .png, .pdf or .svg; default FILE-fit.png")
    add = parser.add_argument_group("an rf spectrum").add_argument
    add("--unit", choices=("Hz", "kHz", "MHz", "E_F"), help="of the detuning; default the file's, else kHz in a lab")
    add("--pulse", choices=PULSE.choices)
    add("--duration", type=number, metavar="X", help="of the pulse: in microseconds in a lab, else in hbar/E_F")
    add("--width", type=number, metavar="X", help="of a further Gaussian line: in kHz in a lab, else in E_F")
    add = parser.add_argument_group("G(tau)").add_argument
    add("--p-over-kF", "--p-over-kf", type=number, metavar="X", help="its momentum")
    add("--beta", type=number, metavar="X", help="1/T of the data, in their own unit")
    add("--prior", type=str.lower, choices=PRIOR_FORMATS, help="also write the best gas's prior for this code")
    add("--prior-output", type=Path, metavar="PATH", help="default: the name that the code expects")
    add_request_flags(parser, FITTED_FIELDS)


def _columns(text: str) -> list[int]:
    words = text.replace(",", " ").split()
    if not all(word.isdecimal() for word in words):
        raise argparse.ArgumentTypeError(f"{text!r} is not three numbers of columns, such as 1,2,4")
    return list(map(int, words))


def fit(client: "Client", args: argparse.Namespace) -> int:
    from lwclient.drawing.fit import draw_fit
    from lwclient.saving import save_figure

    check_picture_name(args.output)
    is_piped = args.file == "-"
    data = read_data(sys.stdin.buffer.read() if is_piped else Path(args.file).read_bytes(), args.columns)
    if args.prior and (args.beta is None or args.p_over_kF is None):
        raise InvalidRequestError("--prior goes with G(tau), and needs its --beta and --p-over-kF")
    if args.prior_output and not args.prior:
        raise InvalidRequestError("--prior-output goes with --prior")
    covariance = read_matrix(args.covariance.read_bytes()) if args.covariance else None
    found = client.fit(data, covariance=covariance, **given(args, *OPTIONS), **request_of(args))
    files = {"picture": args.output or Path("fit.png" if is_piped else f"{Path(args.file).stem}-fit.png")}
    save_figure(draw_fit(found), files["picture"])
    if args.prior:
        files["prior"] = _write_prior(client, found, args)
    names = {name: str(path) for name, path in files.items()}
    answer(args, found.summary() | names, aligned([*_rows(found, args.beta), *names.items()]))
    return SUCCESS


def _write_prior(client: "Client", found: "Fit", args: argparse.Namespace) -> Path:
    """In the unit in which 1/T is the data's beta, so that with the kernel it gives the fitted G(tau)."""
    solve = client.solve(**found.solve.request | {"spectra": True})
    prior = solve.prior(args.prior, p_over_kF=args.p_over_kF, beta=args.beta, spin=args.spin or "up")
    path = args.prior_output or Path(Path(prior.provenance["file_name"]).name)
    if path.resolve() in [Path(it).resolve() for it in (args.file, args.covariance) if it]:
        raise InvalidRequestError(f"the prior would overwrite {path}; choose another name with --prior-output")
    prior.save(path)
    if not args.quiet:
        say(f"use of the prior: {prior.provenance['usage']}")
    return path


def _rows(found: "Fit", beta: float | None) -> list[tuple[str, Any]]:
    from lwclient.drawing.fit import with_error

    verdict = "the theory describes the data" if found.describes_data else "the theory does NOT describe the data"
    chance = f"{found.chi2:.4g} for {found.degrees_of_freedom} degrees of freedom, p = {found.p_value:.2g}"
    rows = [(name, with_error(*it).replace("±", "+-")) for name, it in found.parameters.items()]
    rows += [("chi^2", chance), ("verdict", verdict)]
    if beta:
        rows.append(("E_F", f"{1 / (beta * found.parameters['T_over_TF'][0]):.4g} in the data's unit, by this T/T_F"))
    if lab := found.solve.result.get("lab"):
        rows.append(("conversion", lab["conversion"]))
    return [*rows, ("best gas", found.solve.id)]
