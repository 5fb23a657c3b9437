"""Waiting for a solve or a sweep, and telling how it ended."""

import argparse
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from lwclient.commands.running import NO_RESULT, SUCCESS, answer, say
from lwclient.errors import InvalidRequestError, SolveFailedError, UnreachableError
from lwclient.saving import replacing
from lwcore.declared import report
from lwcore.requests.fields import dimension_of
from lwcore.requests.parts import PARTS

if TYPE_CHECKING:
    from lwclient.job import Job
    from lwclient.solve import Solve
    from lwclient.sweep import Sweep

SWEEP_COLUMNS = (
    *("id", "status", "beta_mu_up", "beta_mu_down", "inv_a"),
    *("T_over_TF", "inv_kFa", "contact_over_kF4", "certificate_met"),
)
FURTHER_COLUMNS = ("T_nK", "lab_EF_kHz", *(name for part in PARTS for name in part.main_columns))  # if there
PLANAR_COUPLINGS = {"inv_a": "beta_eb", "inv_kFa": "ln_kFa"}


def columns_for(columns: Sequence[str], rows: Sequence[dict[str, Any]]) -> list[str]:
    """With a two-dimensional gas among the rows, the dimension and its couplings; those alone if there is no other."""
    dimensions = set(map(dimension_of, rows))
    if 2 not in dimensions:
        return list(columns)
    instead = {name: [name] * (3 in dimensions) + [planar] for name, planar in PLANAR_COUPLINGS.items()}
    instead["status"] = ["status", "dimension"]
    return [each for name in columns for each in instead.get(name, [name])]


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
    columns = columns_for(SWEEP_COLUMNS, rows)
    columns[-1:-1] = [name for name in FURTHER_COLUMNS if any(row.get(name) is not None for row in rows)]
    table = aligned([columns, *([row[name] for name in columns] for row in rows)])
    answer(args, sweep.record | {"table": rows}, table)
    for point, row in enumerate(rows, start=1):
        if row["status"] != "succeeded":
            say(f"point {point} {row['status']} ({row['error_code']}): {row['error_message']}")
    succeeded = sum(row["status"] == "succeeded" for row in rows)
    say(f"sweep {sweep.id}: {succeeded} of {len(rows)} points succeeded")
    return SUCCESS if succeeded == len(rows) else NO_RESULT


def aligned(rows: Sequence[Sequence[Any]]) -> str:
    cells = [[report.as_text(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _summary(solve: "Solve") -> str:
    result = solve.result
    start = f"warm start from {result['warm_start']}" if result["warm_start"] else "cold start"
    return aligned(
        [
            ("solve", solve.id),
            *[("dimension", result["dimension"])] * (result["dimension"] != 3),
            *[("kind", result["kind"])] * (result["kind"] != "uniform"),
            *[("phase", result["phase"])] * ("phase" in solve.request),
            *report.number_rows(solve.request | result, solve.stored.vocabulary.numbers),
            *report.certificate_rows(result),
            *_trust(solve),
            ("cost", f"{result['iterations']} iterations in {result['seconds']:.2f} s, {start}"),
            ("result", solve.url),
            _arrays(solve),
        ]
    )


def _arrays(solve: "Solve") -> tuple[str, str]:
    if solve.result["kind"] != "uniform":
        return "curves", f"{solve.url}/zarr"
    return "spectra", f"{solve.url}/zarr" if solve.result["spectra"] else "none; solve without --no-spectra for them"


def _trust(solve: "Solve") -> list[tuple[str, str]]:
    """Where each particle's spectrum comes from the grid, and the height of its error floor, in Fermi units."""
    stored, result = solve.stored, solve.result
    scale, is_balanced = stored.scale("fermi"), len(set(result["beta_mu"])) == 1
    titles = {"up": "fermion"} if is_balanced else {"up": "spin up", "down": "spin down"}
    lines = []
    for name, title in (titles | {"pair": "pair"}).items() if stored.has("trust_window") else ():
        quantity, spin = ("pair_trust_window", None) if name == "pair" else ("trust_window", name)
        try:
            thermal = result["trust"][name] if "trust" in result else stored.evaluate(quantity, "thermal", spin=spin)
        except InvalidRequestError:  # from a server of the first release
            break
        units = stored.vocabulary.quantity(quantity)["parts"]
        it = {part: thermal[part] / scale.size(unit) for part, unit in units.items()}
        if it["floor"] > 0:
            window = f"p/k_F < {it['p_max']:.3g} and omega/E_F from {it['omega_min']:.4g} to {it['omega_max']:.4g}"
            floor = f"{it['floor']:.1e} (in {scale.name(units['floor'])})"
            lines.append(
                (f"{title} window", f"{window}, tails beyond; at rest, A is clear of its error floor above {floor}")
            )
    return lines
