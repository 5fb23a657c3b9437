"""How numba kernels are compiled and spread over the cores.

Kernels release the GIL and run on ordinary threads. Numba's own parallel layers are avoided: one kills a forked child,
the other aborts when two threads enter it at once.

Compiling is what a new user waits for, so kernels allocate nothing, use no array expressions, and nest as little as
they can: numba optimises a callee anew inside each of its callers.
"""

import functools
import gc
import hashlib
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from threadpoolctl import ThreadpoolController

from lwcore.numerics.cores import usable_cores

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")

CONFIG: Any = numba.config
USERS_THREADS: int | None = CONFIG.NUMBA_NUM_THREADS if "NUMBA_NUM_THREADS" in os.environ else None
THREADS = USERS_THREADS or usable_cores()

OPTIONS: dict[str, Any] = {
    "nogil": True,
    # Of fastmath, not the assumption that no NaN or infinity occurs: a failed sweep must stay recognisable.
    # Nor `reassoc`, with which a compiler may turn tiny + (1 - 1) into (tiny + 1) - 1 = 0. Some versions do.
    "fastmath": {"nsz", "arcp", "contract", "afn"},
    "error_model": "numpy",
    "_nrt": False,  # no reference counts
    "no_cfunc_wrapper": True,
}


@functools.cache
def _cache_folder() -> Path:
    """Named after the source of all kernels: numba would keep a caller's old code when only its callee has changed."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    digest.update(repr(sorted(OPTIONS["fastmath"])).encode())  # which numba's own cache ignores
    for source in (path.read_bytes() for path in sorted(package.rglob("*.py"))):
        if b"kernel\ndef " in source or b"kernel\n    def " in source:
            digest.update(source)
    return Path(CONFIG.CACHE_DIR or package / "__pycache__") / f"kernels-{digest.hexdigest()[:12]}"


def kernel(function: Function, **options: Any) -> Function:
    """Compile for calls from Python, and keep the machine code on disk wherever a cache folder can be written."""
    users_folder, CONFIG.CACHE_DIR = CONFIG.CACHE_DIR, str(_cache_folder())
    try:
        return cast(Function, numba.njit(cache=True, **OPTIONS | options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**OPTIONS | options)(function))
    finally:
        CONFIG.CACHE_DIR = users_folder


def matrix_kernel(function: Function) -> Function:
    """A kernel that may call np.dot, which needs reference counts."""
    return kernel(function, _nrt=True)


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be taken in any order, so that they vectorise. None may rest on its brackets."""
    return kernel(function, fastmath=OPTIONS["fastmath"] | {"reassoc"})


def inner_kernel(function: Function) -> Function:
    """Compile for calls from other kernels. Called from Python, it is the plain function."""
    options: dict[str, Any] = OPTIONS | {"no_cpython_wrapper": True}
    compiled = numba.njit(**options)(function)
    function._numba_type_ = numba.typeof(compiled)  # type: ignore[attr-defined]
    function._compiled = compiled  # type: ignore[attr-defined]
    return function


def inline_kernel(function: Function) -> Function:
    """The same for a function with one caller, into which it is pasted before anything is compiled."""
    return cast(Function, numba.njit(inline="always", **OPTIONS)(function))


def by_class(name: str) -> Callable[[Any, float, float], Any]:
    """For kernels: f(first, x, y) calls the inner kernel that the class of the named tuple `first` has as `name`.

    Each class is compiled when it is first used, so nobody waits for a kind of gas that they never solve.
    """

    @numba.extending.intrinsic
    def call(typing: Any, first: Any, x: Any, y: Any) -> Any:
        chosen = getattr(first.instance_class, name)._numba_type_
        signature = chosen.get_call_type(typing, (first, x, y), {})
        return signature, lambda target, builder, _, values: target.get_function(chosen, signature)(builder, values)

    return cast(Callable[[Any, float, float], Any], call)


class _WithoutCollection(numba.core.event.Listener):
    """Python's garbage collector would take an eighth of the time of compiling, and find next to nothing."""

    paused_for = None

    def on_start(self, event: Any) -> None:
        if gc.isenabled() and event.data["dispatcher"].py_func.__module__.startswith("lwcore."):
            self.paused_for = event.data["dispatcher"]
            gc.disable()

    def on_end(self, event: Any) -> None:
        if event.data["dispatcher"] is self.paused_for:
            self.paused_for = None
            gc.enable()


numba.core.event.register("numba:compile", _WithoutCollection())


@contextmanager
def compiling_alone() -> Iterator[None]:
    """Other processes that share the cache wait here, and then load what this one has compiled."""
    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError):  # without a shared folder or locks, each compiles for itself
            stack.enter_context(FileLock(_cache_folder() / "compiling.lock"))
        yield


def share_cores(processes: int) -> None:
    """Take only this process's share of the cores, unless NUMBA_NUM_THREADS says how many to take."""
    global THREADS
    THREADS = USERS_THREADS or max(1, usable_cores() // processes)


@functools.cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(max(THREADS - 1, 1), thread_name_prefix=f"lwcore-{process}")


def side_by_side(*tasks: Callable[[], Result]) -> list[Result]:
    """Run the tasks at once, as far as there are threads. A task that no thread has begun is run by the caller."""
    if THREADS == 1:
        return [task() for task in tasks]
    others = [_pool(os.getpid()).submit(task) for task in tasks[1:]]
    first = tasks[0]()
    return [
        first,
        *(task() if other.cancel() else other.result() for task, other in zip(tasks[1:], others, strict=True)),
    ]


def in_shares(task: Callable[[int, int], Result]) -> list[Result]:
    """Run task(share, shares) once on each thread."""
    return side_by_side(*(functools.partial(task, share, THREADS) for share in range(THREADS)))


@functools.cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


def serial_blas() -> AbstractContextManager[Any]:
    """The matrices here are small, and waiting BLAS threads would take the cores from the kernels."""
    return _blas().limit(limits=1, user_api="blas")
