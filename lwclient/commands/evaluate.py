"""`lwspectra evaluate`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lwclient.commands.flags import flag
from lwclient.commands.reports import aligned, leaving_it_running, tell_units
from lwclient.commands.running import (
    SUCCESS,
    Subparsers,
    add_command,
    add_units,
    add_units_in_header,
    answer,
    given,
    number,
    say,
)
from lwclient.errors import InvalidRequestError
from lwclient.readers import Mesh, read_mesh
from lwclient.saving import SUFFIXES, as_csv, format_of, save_dataset, units_of
from lwcore.declared.axes import Axis
from lwcore.declared.scale import Units
from lwcore.requests.parts import AXES, OPTIONS

if TYPE_CHECKING:
    import xarray

    from lwclient.client import Client
    from lwclient.result import Result

MOST_POINTS = 1_000_000  # of an even axis; past the server's own limits, which give the message


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "evaluate",
        evaluate,
        "write any quantity of a solve, on your own points",
        "ID",
        "ID rf_ejection --omega-edges -1 3 201 --width 0.1 --units fermi -o rf.csv",
        "ID occupation --p 0 4 81 --units fermi -o n.csv",
        "ID green_tau --p 1 --tau slices.txt -o green.nc",
    )
    parser.add_argument("id", metavar="ID", help="the solve")
    parser.add_argument("quantity", nargs="?", metavar="QUANTITY", help="without one, all are listed")
    parser.add_argument("-o", "--output", type=Path, metavar="PATH", help="its ending tells the format; default: print")
    parser.add_argument("--format", type=str.lower, choices=list(SUFFIXES), help="in place of the ending")
    add_units(parser, "axes, options and values", "thermal")
    add_units_in_header(parser)
    axes = parser.add_argument_group("axes", "each is one value X, the even points MIN MAX POINTS, or a FILE of points")
    for axis in AXES.values():
        axes.add_argument(flag(axis.name), nargs="+", metavar="X", help=axis.label)
    axes.add_argument("--column", type=int, metavar="N", help="the column of FILE that holds the points, from 1")
    for it in OPTIONS.values():
        kind: dict[str, Any] = {"choices": it.choices} if it.choices else {"type": number, "metavar": "X"}
        parser.add_argument(flag(it.name), help=f"{it.label}; default {it.default}", **kind)


def evaluate(client: "Client", args: argparse.Namespace) -> int:
    from lwclient.datasets import quantity_dataset

    if args.format not in (None, "csv") and not args.output:
        raise InvalidRequestError(f"--format {args.format} needs a file; give -o PATH")
    format = args.format or (format_of(args.output) if args.output else "csv")
    points = {name: _points(AXES[name], words, args) for name, words in given(args, *AXES).items()}
    solve = client.get(args.id)
    args.units = args.units or solve.units
    for name, mesh in points.items():
        if isinstance(mesh, Mesh):
            mesh.require_units(args.units, AXES[name].unit.lab(3, has_radius=True))
    with leaving_it_running(solve, args):
        result = solve.wait().stored
    if args.quantity is None:
        answer(args, {"quantities": result.vocabulary.quantities}, _listing(result, args.units))
        return SUCCESS
    dataset = quantity_dataset(result, args.quantity, args.units, points | given(args, *OPTIONS))
    dataset.attrs |= {"id": solve.id, "request": solve.request}
    if args.units == "lab" and not args.quiet:
        say(f"lab units: {result.numbers['lab']['conversion']}")
    _tell_where_trust_ends(result, dataset, args)
    if args.output:
        save_dataset(dataset, args.output, format, args.units_in_header)
        answer(
            args, {"id": solve.id, "path": str(args.output), "format": format, "units": args.units}, str(args.output)
        )
    else:
        table = as_csv(dataset, args.units_in_header or sys.stdout.isatty())
        answer(args, args.json and dataset.fillna(None).to_dict(), table.removesuffix("\n"))
    tell_units(units_of(dataset), args)
    return SUCCESS


def _points(axis: Axis, words: list[str], args: argparse.Namespace) -> list[float]:
    try:
        values = [number(word) for word in words]
    except argparse.ArgumentTypeError as error:
        if len(words) > 1:
            raise InvalidRequestError(f"{flag(axis.name)}: {error}") from None
        if words[0] != "-" and not Path(words[0]).exists():
            raise InvalidRequestError(f"{flag(axis.name)}: {error}, and no file has this name") from None
        values = _from_file(words[0], args)
    else:
        values = _even(axis, values) if len(values) > 1 else values
    return [int(value) if value.is_integer() else value for value in values] if axis.whole else values


def _even(axis: Axis, given: list[float]) -> list[float]:
    if len(given) != 3 or not given[2].is_integer() or not 2 <= given[2] <= MOST_POINTS:
        raise InvalidRequestError(
            f"{flag(axis.name)} takes one value, or MIN MAX POINTS with from 2 to {MOST_POINTS} points, or a file"
        )
    low, high, steps = given[0], given[1], int(given[2]) - 1
    return [float(f"{(low * (steps - i) + high * i) / steps:.15g}") for i in range(steps + 1)]


def _from_file(name: str, args: argparse.Namespace) -> list[float]:
    if args.output and args.output.resolve() == Path(name).resolve():
        raise InvalidRequestError(f"the values would overwrite the points in {name}; choose another name with -o")
    if args.column is not None and args.column < 1:
        raise InvalidRequestError("--column counts from 1")
    return read_mesh(sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes(), args.column)


def _listing(result: "Result", units: Units) -> str:
    rows: list[list[str | None]] = [["quantity", "axes", "options", "unit", "is the"]]
    for name, it in result.vocabulary.quantities.items():
        axes = " or ".join(" ".join(map(flag, form)) for form in it["forms"]) or None
        unit = None if it["parts"] else result.scale(units).name(it["unit"])
        lacking = "" if result.has(name) else " (not in this solve)"
        rows.append([name, axes, " ".join(map(flag, it["options"])) or None, unit, it["label"] + lacking])
    return aligned(rows)


def _tell_where_trust_ends(result: "Result", dataset: "xarray.Dataset", args: argparse.Namespace) -> None:
    declared, scale = result.vocabulary.quantity(args.quantity), result.scale(args.units)
    window = result.window(args.quantity, args.units, args.spin)
    for name, (low, high) in {"p": (0, window.p_max), "omega": (window.low, window.high)}.items():
        if name in dataset.coords and ((dataset[name] < low) | (dataset[name] > high)).any():
            bounds = f"{low:.4g} to {high:.4g} {scale.name(declared['axes'][name]['unit'])}"
            say(f"note: outside {name} from {bounds}, the values are asymptotic tails, which are not certified")
    if (floor := declared["floor"]) and (faint := int((abs(dataset[args.quantity]) < dataset[floor]).sum())):
        say(f"note: {faint} of {dataset[floor].size} values lie below their error floor, which stands in {floor}")
