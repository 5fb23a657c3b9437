"""The processes that `lwspectra serve` starts, restarts and stops."""

import ctypes
import logging
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence

from worker.settings import SetupError

log = logging.getLogger(__name__)

PR_SET_PDEATHSIG = 1
POLL_SECONDS = 0.05
RESTART_SECONDS = 0.5  # keeps a child that cannot start from being started without pause
STOP_SECONDS = 8  # for a child to end by itself; a solve that is killed after that is taken up again


class Child:
    def __init__(
        self,
        name: str,
        command: Sequence[str],
        environment: Mapping[str, str],
        lock: int,
        prepare: Callable[[], None] = lambda: None,
    ) -> None:
        self.name = name
        self._command, self._environment, self._lock, self._prepare = command, environment, lock, prepare
        self.start()

    def start(self) -> None:
        """The child shares the lock on the data folder, so no second server starts while a child of this one lives."""
        self._prepare()
        self._process = subprocess.Popen(
            self._command,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            pass_fds=[self._lock],
            preexec_fn=_tie_to_parent,
        )

    def exit_code(self) -> int | None:
        return self._process.poll()

    def ask_to_stop(self) -> None:
        self._process.terminate()

    def wait(self, seconds: float) -> None:
        try:
            self._process.wait(seconds)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()


def _tie_to_parent() -> None:
    # A terminal sends these to all of its processes at once, but the broker has to be the last to go.
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGHUP])
    die_with_parent()


def die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


class Stopped(Exception):
    """A signal has asked the server to stop."""


class Supervisor:
    def __init__(self, environment: dict[str, str], lock: int) -> None:
        self._environment, self._lock = environment, lock
        self._children: list[Child] = []
        self._stopping = False
        for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if stop != signal.SIGHUP or signal.getsignal(stop) != signal.SIG_IGN:  # as under nohup
                signal.signal(stop, lambda *_: setattr(self, "_stopping", True))

    def start(self, name: str, command: list[str], prepare: Callable[[], None] = lambda: None) -> None:
        self._children.append(Child(name, command, self._environment, self._lock, prepare))

    def wait_until(self, ready: Callable[[], bool], advice: str, is_spared: Callable[[str], bool]) -> None:
        """While starting up, a child that dies would only die again, unless there is a reason to spare it."""
        while not ready():
            self._pause(POLL_SECONDS)
            for child in (it for it in self._children if it.exit_code() is not None):
                if not is_spared(child.name):
                    raise SetupError(f"the {child.name} ended while starting: {advice}")
                self._revive(child)

    def keep_alive(self, until: Callable[[], bool] = lambda: False) -> None:
        while not until():
            self._pause(POLL_SECONDS)
            for child in self._children:
                self._revive(child)

    def _revive(self, child: Child) -> None:
        if (code := child.exit_code()) is not None:
            self._pause(RESTART_SECONDS)
            log.warning("the %s ended with code %d and is started again", child.name, code)
            child.start()

    def stop(self) -> None:
        """The others hand their work back to the broker. If the signal went to that too, it is started once more."""
        brokers, others = self._children[:1], self._children[1:]
        for child in others:
            child.ask_to_stop()
        deadline, is_revived = time.monotonic() + STOP_SECONDS, False
        while time.monotonic() < deadline and any(child.exit_code() is None for child in others):
            if not is_revived and brokers[0].exit_code() is not None:
                is_revived = True
                brokers[0].start()
            time.sleep(POLL_SECONDS)
        for child in others:
            child.wait(0)
        for child in brokers:
            child.ask_to_stop()
            child.wait(STOP_SECONDS)

    def _pause(self, seconds: float) -> None:
        time.sleep(seconds)
        if self._stopping:
            raise Stopped
