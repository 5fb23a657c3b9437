"""The API's side of a fit: who may start one, its process, and the answers to that process's requests."""

import asyncio
import os
import pickle
import signal
import sys
from collections import Counter
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from lwclient import errors
from service.errors import ApiError
from service.fitting import child
from service.turns import Claim, Turns

PLACES = 4  # fits that run at one time; each takes about 150 MB, and mostly waits for its solves
MAX_OF_A_KEY = 2  # running or waiting, so that one key never holds all the places
COMMAND = (sys.executable, "-P", "-c", f"from {child.__name__} import main; main()")
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
STATUS_BY_CODE = {"queue_full": 429, "unauthorized": 401}
STATUS_BY_ERROR: tuple[tuple[Any, int], ...] = (
    (errors.InvalidRequestError, 422),
    ((errors.SolveFailedError, errors.NotReadyError, errors.NotFoundError), 409),  # of one of its solves
    (errors.UnauthorizedError, 403),
    (errors.ServerBusyError, 503),
    (errors.LwspectraError, 500),
)

Reply = Callable[[child.Asking], Awaitable[tuple[int, bytes]]]


class Fits:
    def __init__(self) -> None:
        self._turns, self._open = Turns(PLACES), Counter[str]()

    async def run(self, claim: Claim, reply: Reply, data: bytes, options: dict[str, Any]) -> bytes:
        """The fit as JSON. Cancelling this ends its process."""
        if self._open[claim.owner] >= MAX_OF_A_KEY:
            raise ApiError(429, "too_many_fits", f"You have {MAX_OF_A_KEY} fits under way. Wait for one to end.")
        self._open[claim.owner] += 1
        try:
            async with self._turns.take(claim):
                outcome = await _outcome(reply, data, options)
        finally:
            self._open[claim.owner] -= 1
        if isinstance(outcome, errors.LwspectraError):
            status = next(it for kinds, it in STATUS_BY_ERROR if isinstance(outcome, kinds))
            code = outcome.code or ("invalid_request" if status == 422 else "internal")
            raise ApiError(STATUS_BY_CODE.get(code, status), code, str(outcome), outcome.details.get("fields", ()))
        return outcome


async def _outcome(reply: Reply, *question: Any) -> bytes | errors.LwspectraError:
    pipe = asyncio.subprocess.PIPE
    process = await asyncio.create_subprocess_exec(
        *COMMAND, stdin=pipe, stdout=pipe, env=os.environ | ONE_THREAD, start_new_session=True
    )
    assert process.stdin and process.stdout
    try:
        process.stdin.write(pickle.dumps(question))
        while True:
            (length,) = child.LENGTH.unpack(await process.stdout.readexactly(child.LENGTH.size))
            if not isinstance(message := pickle.loads(await process.stdout.readexactly(length)), child.Asking):
                return message
            process.stdin.write(pickle.dumps(await reply(message)))
    except asyncio.IncompleteReadError:
        if await process.wait() == -signal.SIGXCPU:
            return child.too_much(f"{child.MAX_SECONDS} s of processor time")
        return errors.ServerError("The process of this fit has died. The server's log has the details.", "internal")
    finally:
        with suppress(ProcessLookupError):
            process.kill()
        process.stdin.close()
