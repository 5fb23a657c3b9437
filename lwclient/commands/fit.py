"""`lwspectra fit`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lwclient.commands.drawing import check_picture_name
from lwclient.commands.flags import add_request_flags, flag, request_of
from lwclient.commands.reports import aligned
from lwclient.commands.running import NO_RESULT, SUCCESS, Subparsers, add_command, answer, given, number, say
from lwclient.errors import InvalidRequestError
from lwclient.fitting import FITTED_FIELDS, GREEN, PROFILES, RF
from lwclient.fitting.declared import OPTIONS, FitOption
from lwclient.readers.carried import marked_as_text
from lwclient.readers.cells import is_number
from lwclient.saving import replacing, save_figure
from lwcore.model.install import require_installed

if TYPE_CHECKING:
    from lwclient.client import Client
    from lwclient.fitting.result import Fit, Fits

SECTIONS = {"an rf spectrum": RF, "a density profile": PROFILES, "a Green's function": GREEN}
PRIOR_FORMATS = ("ana_cont", "triqs", "alps", "omegamaxent", "acflow", "alf", "json")
TABLE_FORMATS = (".csv", ".xlsx")


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "fit",
        fit,
        "find the gas that describes an rf spectrum, a density profile or a Green's function",
        "rf.csv --atom 6Li --EF-kHz 12 --a-a0 inf --pulse square --duration 500 --free amplitude background",
        "*.csv --signal axial_density --atom 6Li --a-a0 inf --trap-x-Hz 800 --trap-y-Hz 800 --trap-z-Hz 25 -o T.csv",
        "g_dat --inv-kFa 0 --p-over-kF 1 --prior alf",
        "bins.dat --beta 4 --p-over-kF 1 --T-over-TF 0.25 --inv-kFa 0 --hold temperature --free coupling",
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="the data; - for standard input. Several give a table of fits")
    add(
        "-o",
        "--output",
        type=Path,
        metavar="PATH",
        help="the picture, by default FILE-fit.png; or a table: .csv, .xlsx",
    )
    add("--pictures", type=Path, metavar="FOLDER", help="with a table, also draw each fit there")
    sections = {signals: parser.add_argument_group(title) for title, signals in SECTIONS.items()}
    for option in OPTIONS:
        _add_option(next((it for own, it in sections.items() if set(option.signals) <= set(own)), parser), option)
    add = sections[GREEN].add_argument
    add("--covariance", type=Path, action="append", metavar="FILE", help="of the means; once for each FILE")
    add("--prior", type=str.lower, choices=PRIOR_FORMATS, help="also write the best gas's prior for this code")
    add("--prior-output", type=Path, metavar="PATH", help="default: the name that the code expects")
    add_request_flags(parser, FITTED_FIELDS)


def _add_option(parser: "argparse._ActionsContainer", option: FitOption) -> None:
    kinds: dict[type, dict[str, Any]] = {
        bool: {"action": "store_true", "default": None},
        int: {"type": int, "metavar": "N"},
        float: {"type": str if option.is_list else number, "metavar": "X"},  # see `fit`
        str: {"type": _british, "choices": option.choices} if option.choices else {},
    }
    several: dict[str, Any] = {"nargs": "+", "action": "extend"} if option.is_list else {}
    spellings = dict.fromkeys([name := flag(option.name), name.lower(), name.replace("centre", "center")])
    parser.add_argument(*spellings, dest=option.name, help=option.help, **kinds[option.type] | several)


def _british(text: str) -> str:
    return text.replace("center", "centre")


def fit(client: "Client", args: argparse.Namespace) -> int:
    require_installed("fit", "scipy", "matplotlib")
    from lwclient.fitting.fit import Fit, is_joint

    if args.p_over_kF:  # a FILE may stand behind the momenta
        args.files += [it for it in args.p_over_kF if not is_number(it)]
        args.p_over_kF = [_momentum(it) for it in args.p_over_kF if is_number(it)]
    if not args.files:
        raise InvalidRequestError("name the FILE to fit, or - for standard input")
    options = given(args, *(it.name for it in OPTIONS)) | request_of(args)
    is_table = not is_joint(len(args.files), options) and (len(args.files) > 1 or _names_a_table(args.output))
    _check_outputs(args, is_table)
    data: Any = [sys.stdin.buffer.read() if it == "-" else it for it in args.files]
    covariance = args.covariance and [it.read_bytes() for it in args.covariance]
    found: Any = client.fit(data if is_table or data[1:] else data[0], covariance=covariance, **options)
    return _report(client, found, args) if isinstance(found, Fit) else _report_table(found, args)


def _momentum(text: str) -> float:
    try:
        return number(text)
    except argparse.ArgumentTypeError as error:
        raise InvalidRequestError(f"--p-over-kF: {error}") from None


def _names_a_table(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() in TABLE_FORMATS


def _check_outputs(args: argparse.Namespace, is_table: bool) -> None:
    if not is_table:
        check_picture_name(args.output)
    elif args.output and not _names_a_table(args.output):
        raise InvalidRequestError("several files give a table, so -o must end in .csv or .xlsx; --pictures draws them")
    if args.pictures and not is_table:
        raise InvalidRequestError("--pictures goes with a table of fits; name the one picture with -o")
    if args.prior and (is_table or len(args.p_over_kF or ()) != 1):
        raise InvalidRequestError("--prior goes with one Green's function, and needs its one --p-over-kF")
    if args.prior_output and not args.prior:
        raise InvalidRequestError("--prior-output goes with --prior")
    _check_is_no_input(args.output, "-o", args)


def _check_is_no_input(path: Path | None, other: str, args: argparse.Namespace) -> None:
    if path and path.resolve() in [Path(it).resolve() for it in (*args.files, *(args.covariance or ()))]:
        raise InvalidRequestError(f"this would overwrite {path}; choose another name with {other}")


def _picture_name(file: str) -> str:
    return "fit.png" if file == "-" else f"{Path(file).stem}-fit.png"


def _report(client: "Client", found: "Fit", args: argparse.Namespace) -> int:
    from lwclient.drawing.fit import draw_fit

    files = {"picture": args.output or Path(_picture_name(args.files[0]))}
    save_figure(draw_fit(found), files["picture"])
    if args.prior:
        files["prior"] = _write_prior(client, found, args)
    names = {name: str(path) for name, path in files.items()}
    answer(args, found.summary() | names, aligned([*_rows(found), *names.items()]))
    return SUCCESS


def _write_prior(client: "Client", found: "Fit", args: argparse.Namespace) -> Path:
    """In the unit in which 1/T is the data's beta, so that with the kernel it gives the fitted G."""
    solve = client.solve(**found.solve.request | {"spectra": True})
    beta = args.beta or found.data.beta
    prior = solve.prior(args.prior, p_over_kF=args.p_over_kF[0], beta=beta, spin=args.spin or "up")
    path = args.prior_output or Path(Path(prior.provenance["file_name"]).name)
    _check_is_no_input(path, "--prior-output", args)
    prior.save(path)
    if not args.quiet:
        say(f"use of the prior: {prior.provenance['usage']}")
    return path


def _with_error(found: "Fit", name: str) -> str:
    from lwclient.fitting.result import with_error

    return with_error(*found.parameters[name]).replace("±", "+-")


def _verdict(found: "Fit") -> str:
    return "the theory describes the data" if found.describes_data else "the theory does NOT describe the data"


def _rows(found: "Fit") -> list[tuple[str, Any]]:
    chance = f"{found.chi2:.4g} for {found.degrees_of_freedom} degrees of freedom, p = {found.p_value:.2g}"
    rows = [(name, f"{_with_error(found, name)} {found.units[name]}") for name in found.parameters]
    rows += [("chi^2", chance), ("verdict", _verdict(found)), *(("note", it) for it in found.notes)]
    if found.data.beta not in (None, 1):
        E_F = 1 / (found.data.beta * found.solve.result["T_over_TF"])
        rows.append(("E_F", f"{E_F:.4g} in the data's unit of energy, by this T/T_F"))
    if lab := found.solve.result.get("lab"):
        rows.append(("conversion", lab["conversion"]))
    return [*rows, ("best gas", found.solve.id)]


def _report_table(found: "Fits", args: argparse.Namespace) -> int:
    from lwclient.drawing.fit import draw_fit
    from lwclient.fitting.result import Fit

    found = replace(found, names=args.files)
    if args.output:
        table = found.table().map(lambda it: marked_as_text(it) if isinstance(it, str) else it)
        with replacing(args.output) as draft:
            (table.to_csv if draft.suffix.lower() == ".csv" else table.to_excel)(draft, index=False)
    fits = {index: it for index, it in enumerate(found) if isinstance(it, Fit)}
    pictures = [_picture_name(it) for it in args.files]
    for index, it in fits.items() if args.pictures else ():
        prefix = "" if len(set(pictures)) == len(pictures) else f"{index + 1}-"
        save_figure(draw_fit(it), args.pictures / f"{prefix}{pictures[index]}")
    answer(args, found.summary(), "\n".join([aligned(_table_rows(args.files, fits)), *_table_notes(args.files, fits)]))
    return SUCCESS if len(fits) == len(found) else NO_RESULT


def _table_rows(files: list[str], fits: "dict[int, Fit]") -> list[list[str]]:
    """A column for each parameter and unit."""
    columns = list(dict.fromkeys(column for it in fits.values() for column in it.units.items()))
    has_bias = any(it.bias is not None for it in fits.values())
    headings = [name if name.endswith(unit) or " " in unit else f"{name} ({unit})" for name, unit in columns]
    rows = [["file", *headings, *["bias of T"] * has_bias, "chi^2/dof", "verdict"]]
    for index, file in enumerate(files):
        if (it := fits.get(index)) is None:
            rows.append([file, *[""] * (len(rows[0]) - 2), "no fit"])
            continue
        numbers = [_with_error(it, name) if it.units.get(name) == unit else "" for name, unit in columns]
        numbers += ["" if it.bias is None else f"{it.bias:+.1%}"] * has_bias
        rows.append([file, *numbers, f"{it.chi2:.4g}/{it.degrees_of_freedom}", _verdict(it)])
    return rows


def _table_notes(files: list[str], fits: "dict[int, Fit]") -> list[str]:
    """Each once, with its files unless it holds for all."""
    from lwclient.fitting.bias import SOURCE

    notes: dict[str, list[str]] = {}
    for index, it in fits.items():
        for note in it.notes:
            is_in_table = note.startswith(SOURCE) and it.bias is not None
            general = f"{SOURCE} is not in the errors; the table has it, from profiles of the measured unitary gas"
            notes.setdefault(general if is_in_table else note, []).append(files[index])
    return [f"note: {it}" + f" ({', '.join(names)})" * (len(names) < len(fits)) for it, names in notes.items()]
