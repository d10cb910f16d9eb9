"""Solving a long list in several processes."""

import os
import signal
import threading
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, contextmanager

from ..._messages import progress
from ..._perishable.today import Advice, Situation, advise

Answer = Advice | ValueError

#: A shorter list is done before other processes would repay their start.
_LONG_LIST, _MOST_CORES = 1_000, 8
_WORKER_LOST = (
    "a worker process was stopped, perhaps for want of memory. Run again; to use one process "
    "only, set the environment variable LOKY_MAX_CPU_COUNT to 1"
)


def answers(cases: list[Situation]) -> list[Answer]:
    """In order. A long list is shared among the processor's cores, with the same results."""
    if len(cases) < _LONG_LIST:
        return list(progress(map(_advice_or_refusal, cases), "Ordering", len(cases)))
    import joblib

    cores = min(joblib.cpu_count(), _MOST_CORES)
    shared = joblib.Parallel(cores, return_as="generator", batch_size=25)
    try:
        with _safe_path(), ExitStack() as running:
            with _interrupts_held():
                found = shared(map(joblib.delayed(_advice_or_refusal), cases))
                running.callback(_stop, found)
            return list(progress(found, "Ordering", len(cases)))
    except BrokenExecutor:
        raise ChildProcessError(_WORKER_LOST) from None


def _advice_or_refusal(case: Situation) -> Answer:
    try:
        return advise(case)
    except ValueError as error:
        return error


def _stop(found: Generator[Answer, None, None]) -> None:
    with warnings.catch_warnings(action="ignore"):  # joblib warns that some work is thrown away
        found.close()


@contextmanager
def _safe_path() -> Iterator[None]:
    """Workers start as `python -m`, which would import a random.py in the working folder."""
    before = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        if before is None:
            del os.environ["PYTHONSAFEPATH"]
        else:
            os.environ["PYTHONSAFEPATH"] = before


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C until the block ends. The processes that start in it never receive one.

    A terminal sends Ctrl-C to every process, and each worker would print a traceback.
    """
    if os.name != "posix" or threading.current_thread() is not threading.main_thread():
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # first, since starting it unblocks the signal
    held: list[int] = []
    # Another thread may still take the signal, so the mask alone would not put it off.
    handler = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
    if held:
        signal.raise_signal(signal.SIGINT)
