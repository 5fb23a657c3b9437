"""Waiting for a solve or a sweep, and telling how it ended."""

import argparse
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from lwclient.commands.running import NO_RESULT, SUCCESS, answer, say
from lwclient.errors import SolveFailedError, UnreachableError
from lwclient.saving import replacing

if TYPE_CHECKING:
    from lwclient.job import Job
    from lwclient.solve import Solve
    from lwclient.sweep import Sweep

SWEEP_COLUMNS = (
    *("id", "status", "beta_mu_up", "beta_mu_down", "inv_a"),
    *("T_over_TF", "inv_kFa", "contact_over_kF4", "certificate_met"),
)
OPTIONAL_LINES = {
    "Tc_over_TF": "T_c/T_F",
    "pressure_over_nEF": "P/(n E_F)",
    "energy_over_nEF": "E/(N E_F)",
    "entropy_per_particle": "S/N",
}


def how_to_pick_up(job: "Job", args: argparse.Namespace) -> str:
    server = f" --url {shlex.quote(args.url)}" if args.url else ""
    return f"Pick it up with: lwspectra wait {job.id}{server}\nStop it with:    lwspectra cancel {job.id}{server}"


@contextmanager
def leaving_it_running(job: "Job", args: argparse.Namespace) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, UnreachableError):
        say(f"\nThe job stays on the server and goes on.\n{how_to_pick_up(job, args)}")
        raise


def report_solve(solve: "Solve", args: argparse.Namespace) -> int:
    try:
        with leaving_it_running(solve, args):
            solve.wait()
    except SolveFailedError as error:
        say(f"error: solve {solve.id} {solve.status} ({error.code}): {error}")
        if args.json:
            answer(args, solve.record, "")
        return NO_RESULT
    answer(args, solve.record, _summary(solve))
    return SUCCESS


def report_sweep(sweep: "Sweep", args: argparse.Namespace) -> int:
    with leaving_it_running(sweep, args):
        rows = sweep.wait().table()
    if args.output:
        with replacing(args.output) as draft:
            draft.write_bytes(sweep.csv().encode())
    table = aligned([SWEEP_COLUMNS, *([row[name] for name in SWEEP_COLUMNS] for row in rows)])
    answer(args, sweep.record | {"table": rows}, table)
    for point, row in enumerate(rows, start=1):
        if row["status"] != "succeeded":
            say(f"point {point} {row['status']} ({row['error_code']}): {row['error_message']}")
    succeeded = sum(row["status"] == "succeeded" for row in rows)
    say(f"sweep {sweep.id}: {succeeded} of {len(rows)} points succeeded")
    return SUCCESS if succeeded == len(rows) else NO_RESULT


def aligned(rows: Sequence[Sequence[Any]]) -> str:
    cells = [[_cell(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _cell(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_cell, value[:1] if len(set(value)) == 1 else value))
    return "-" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def _summary(solve: "Solve") -> str:
    result, certificate = solve.result, solve.result["certificate"]
    start = f"warm start from {result['warm_start']}" if result["warm_start"] else "cold start"
    return aligned(
        [
            ("solve", solve.id),
            ("theory", solve.request["theory"]),
            ("T/T_F", f"{result['T_over_TF']:#.4g}"),
            ("1/(k_F a)", result["inv_kFa"]),
            ("polarization", result["polarization"]),
            ("beta mu", result["beta_mu"]),
            ("inv_a", result["inv_a"]),
            ("mu/E_F", solve.mu_over_EF),
            ("density per spin", result["densities"]),
            ("contact", result["contact"]),
            ("C/k_F^4", result["contact_over_kF4"]),
            *((label, result[name]) for name, label in OPTIONAL_LINES.items() if result.get(name) is not None),
            ("Thouless value", result["thouless"]),
            ("certificate", ("" if certificate["met"] else "NOT MET. ") + certificate["message"]),
            ("cost", f"{result['iterations']} iterations in {result['seconds']:.2f} s, {start}"),
            ("result", solve.url),
            ("spectra", f"{solve.url}/zarr"),
        ]
    )
