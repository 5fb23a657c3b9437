"""Waiting for a solve or a sweep, and telling how it ended."""

import argparse
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from lwclient.columns import short_columns
from lwclient.commands.running import NO_RESULT, SUCCESS, answer, say
from lwclient.errors import InvalidRequestError, SolveFailedError, UnreachableError
from lwcore.declared import report

if TYPE_CHECKING:
    from lwclient.job import Job
    from lwclient.solve import Solve
    from lwclient.sweep import Sweep


def how_to_pick_up(job: "Job", args: argparse.Namespace) -> str:
    if job.is_local:
        return f"It is solved while a command waits for it, such as: lwspectra wait {job.id} --local"
    server = f" --url {shlex.quote(args.url)}" if args.url else ""
    return f"Pick it up with: lwspectra wait {job.id}{server}\nStop it with:    lwspectra cancel {job.id}{server}"


def tell_units(units: Mapping[str, str], args: argparse.Namespace) -> None:
    """The headings of CSV are the bare names, which scripts rely on."""
    names: dict[str, list[str]] = {}
    for name, unit in units.items():
        names.setdefault(f"{unit} (1000 mm/s)" if unit == report.SPEED else unit, []).append(name)
    if names and not args.quiet:
        say("units: " + "; ".join(f"{', '.join(each)} in {unit}" for unit, each in names.items()))


@contextmanager
def leaving_it_running(job: "Job", args: argparse.Namespace) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, UnreachableError):
        kept = "What is finished is kept." if job.is_local else "The job stays on the server and goes on."
        say(f"\n{kept}\n{how_to_pick_up(job, args)}")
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
        sweep.save(args.output)
    columns = short_columns(rows)
    table = aligned([columns, *([row[name] for name in columns] for row in rows)])
    units = sweep.units()
    answer(args, sweep.record | {"table": rows, "units": units}, table)
    tell_units({name: it for name, it in units.items() if args.output or name in columns}, args)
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
    place = f"lwspectra fetch {solve.id} --local" if solve.is_local else f"{solve.url}/zarr"
    if solve.result["kind"] != "uniform":
        return "curves", place
    return "spectra", place if solve.result["spectra"] else "none; solve without --no-spectra for them"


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
