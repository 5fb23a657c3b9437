"""Progress on standard error: a bar in a terminal or a notebook, plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

LOG_INTERVAL = 2.0  # seconds between lines in a log

Report = Callable[[int, str], None]  # how much is done, and a few words


def is_interactive() -> bool:
    return (sys.stderr is not None and sys.stderr.isatty()) or "ipykernel" in sys.modules


@contextmanager
def progress_report(total: int | None) -> Iterator[Report]:
    """`total` is None where the end is not known in advance."""
    if not is_interactive():
        yield _log_lines(total)
        return
    from tqdm import tqdm

    layout = "{desc} [{elapsed}]" if total is None else "{bar:30} {n}/{total} [{elapsed}<{remaining}] {desc}"
    with tqdm(total=total, bar_format=layout, leave=False, file=sys.stderr) as bar:

        def report(done: int, words: str) -> None:
            bar.n = done
            bar.set_description_str(words)

        yield report


def _log_lines(total: int | None) -> Report:
    last_line, last_time = "", -LOG_INTERVAL

    def report(done: int, words: str) -> None:
        nonlocal last_line, last_time
        line = words if total is None else f"{done}/{total} {words}"
        # The first line is often "queued"; the one after it should not have to wait.
        if line != last_line and (time.monotonic() - last_time >= LOG_INTERVAL or last_line == "queued"):
            print(line, file=sys.stderr, flush=True)
            last_line, last_time = line, time.monotonic()

    return report
