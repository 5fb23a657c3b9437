"""`lwspectra fetch`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from lwclient.commands.jobs import find
from lwclient.commands.reports import leaving_it_running, tell_units
from lwclient.commands.running import (
    NO_RESULT,
    SUCCESS,
    Subparsers,
    add_command,
    add_units,
    add_units_in_header,
    answer,
    say,
)
from lwclient.errors import InvalidRequestError
from lwclient.saving import SUFFIXES, format_of, replacing, save_dataset, units_of
from lwcore.kinds import KINDS

if TYPE_CHECKING:
    from lwclient.client import Client
    from lwclient.sweep import Sweep


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "fetch",
        fetch,
        "save the stored spectra of a solve or a sweep",
        "ID -o unitary.nc",
        "ID -o unitary.zarr --units fermi",
        "ID -o dos.csv --array dos",
    )
    parser.add_argument("id", metavar="ID")
    parser.add_argument("-o", "--output", type=Path, metavar="PATH", help="default ID.nc; its ending tells the format")
    parser.add_argument("--format", type=str.lower, choices=[*SUFFIXES, "hdf5"], help="netcdf and hdf5 are one format")
    add_units(parser, "the arrays", "thermal")
    add_units_in_header(parser)
    parser.add_argument(
        "--array",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="such as spectral, pair_spectral, self_energy_im or dos; default all. "
        "As CSV, a solve gives spectral by default (a cloud density, a quench contact), and a sweep its table",
    )


def fetch(client: "Client", args: argparse.Namespace) -> int:
    from lwclient.datasets import solve_dataset
    from lwclient.sweep import Sweep

    format = args.format or (format_of(args.output) if args.output else "netcdf")
    suffix = ".h5" if format == "hdf5" else SUFFIXES[format][0]
    format = "netcdf" if format == "hdf5" else format
    job = find(client, args.id)
    with leaving_it_running(job, args):
        job.wait()
    path = args.output or Path(Path(job.id + suffix).name)
    args.units = args.units or ("thermal" if isinstance(job, Sweep) else job.units)
    if not isinstance(job, Sweep):
        arrays = args.array or ([KINDS[job.result["kind"]].main_array] if format == "csv" else None)
        dataset = solve_dataset(job.stored, args.units, arrays)
        save_dataset(dataset, path, format, args.units_in_header)
        tell_units(units_of(dataset) if format == "csv" else {}, args)
    elif format == "csv":
        _save_table(job, path, args)
    else:
        save_dataset(job.dataset(args.units, arrays=args.array), path, format)
    answer(args, {"id": job.id, "path": str(path), "format": format, "units": args.units}, str(path))
    if job.status != "succeeded":
        say(f"warning: some points of this sweep have no result; `lwspectra wait {job.id}` tells why")
    return SUCCESS if job.status == "succeeded" else NO_RESULT


def _save_table(sweep: "Sweep", path: Path, args: argparse.Namespace) -> None:
    if args.array or args.units != "thermal" or args.units_in_header:
        raise InvalidRequestError("a sweep's CSV is its table as it is; other arrays or units need another format")
    with replacing(path) as draft:
        draft.write_bytes(sweep.csv().encode())
    tell_units(sweep.units(), args)
