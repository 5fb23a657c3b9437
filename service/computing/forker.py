"""The process that warms the solver once and then forks a helper whenever the API asks, and what a helper does."""

import gc
import logging
import os
import pickle
import select
import signal
import socket
import struct
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

import lwcore
from service.errors import ApiError, translate
from service.launch.supervisor import die_with_parent

log = logging.getLogger(__name__)

LENGTH = struct.Struct("!Q")  # comes before each pickled message


class Forker:
    """Must be made before the API starts a thread, for a fork would copy that thread's locks as they stand."""

    def __init__(self, unwanted: Sequence[socket.socket]) -> None:
        self.line, far_end = socket.socketpair()
        self._pid = os.fork()
        if not self._pid:
            for inherited in (self.line, *unwanted):
                inherited.close()
            _live(_fork_helpers, far_end)
        far_end.close()
        self.line.setblocking(False)

    def new_helper(self) -> socket.socket:
        """A line to a new process, whose first message is its id."""
        near_end, far_end = socket.socketpair()
        with far_end:
            socket.send_fds(self.line, [b"+"], [far_end.fileno()])
        return near_end

    def is_alive(self) -> bool:
        """It never writes, so its line turns readable only at its death."""
        return not select.select([self.line], [], [], 0)[0]

    def stop(self) -> None:
        os.kill(self._pid, signal.SIGKILL)
        os.waitpid(self._pid, 0)


def framed(message: object) -> list[bytes]:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return [LENGTH.pack(len(data)), data]


def _live(work: Any, line: socket.socket) -> NoReturn:
    """A forked process must never return into its parent's code."""
    try:
        die_with_parent()
        with suppress(ConnectionError):
            work(line)
    except BaseException:
        log.exception("a process for evaluations has failed")
    finally:
        os._exit(0)


def _fork_helpers(line: socket.socket) -> None:
    for stop in (signal.SIGINT, signal.SIGTERM):  # it is the API that ends its processes
        signal.signal(stop, signal.SIG_IGN)
    lwcore.warm_up()
    gc.freeze()  # or each helper's first collection would copy every page
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # leaves no zombies
    while descriptors := socket.recv_fds(line, 1, 1)[1]:
        with socket.socket(fileno=descriptors[0]) as helpers_line:
            if not os.fork():
                line.close()
                _live(_answer_calls, helpers_line)


def _answer_calls(line: socket.socket) -> None:
    def send(message: object) -> None:
        for part in framed(message):
            line.sendall(part)

    send(os.getpid())
    incoming = line.makefile("rb")
    while header := incoming.read(LENGTH.size):
        send(_outcome(incoming.read(*LENGTH.unpack(header))))


def _outcome(call: bytes) -> object:
    try:
        function, arguments = pickle.loads(call)
        return function(*arguments)
    except ApiError as error:
        return error
    except Exception as error:
        log.exception("an evaluation met an unexpected error")
        return translate(error)
