"""How numba kernels are compiled and spread over the cores.

Kernels release the GIL and run on ordinary threads. Numba's own parallel layers are avoided: one kills a forked child,
the other aborts when two threads enter it at once.
"""

import functools
import hashlib
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from threadpoolctl import ThreadpoolController

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")

CONFIG: Any = numba.config
THREADS: int = CONFIG.NUMBA_NUM_THREADS

# All of fastmath except the assumption that no NaN or infinity occurs: a failed sweep must stay recognisable.
FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}


@functools.cache
def _cache_folder() -> str:
    """Named after the source of all kernels: numba would keep a caller's old code when only its callee has changed."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for source in (path.read_bytes() for path in sorted(package.rglob("*.py"))):
        if b"kernel\ndef " in source:
            digest.update(source)
    return str(Path(CONFIG.CACHE_DIR or package / "__pycache__") / f"kernels-{digest.hexdigest()[:12]}")


def kernel(function: Function) -> Function:
    """Compile with numba, and keep the machine code on disk wherever a cache folder can be written."""
    return _compiled(function)


def point_kernel(function: Function) -> Function:
    """A kernel that is called for each point and allocates nothing, so it can do without reference counts."""
    return _compiled(function, _nrt=False)


def _compiled(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "fastmath": FAST_MATH, "error_model": "numpy"}
    users_folder, CONFIG.CACHE_DIR = CONFIG.CACHE_DIR, _cache_folder()
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**options)(function))
    finally:
        CONFIG.CACHE_DIR = users_folder


@functools.cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(max(THREADS - 1, 1), thread_name_prefix=f"lwcore-{process}")


def side_by_side(*tasks: Callable[[], Result]) -> list[Result]:
    """Run the tasks at once, as far as there are threads. A task must not call this again."""
    if THREADS == 1:
        return [task() for task in tasks]
    others = [_pool(os.getpid()).submit(task) for task in tasks[1:]]
    first = tasks[0]()
    return [first, *(other.result() for other in others)]


def in_shares(task: Callable[[int, int], Result]) -> list[Result]:
    """Run task(share, shares) once on each thread."""
    return side_by_side(*(functools.partial(task, share, THREADS) for share in range(THREADS)))


@functools.cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


def serial_blas() -> AbstractContextManager[Any]:
    """The matrices here are small, and waiting BLAS threads would take the cores from the kernels."""
    return _blas().limit(limits=1, user_api="blas")
