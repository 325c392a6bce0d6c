"""Running chains side by side. The calling process takes a share of them itself."""

import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits
from tqdm import tqdm

Result = TypeVar("Result")

# A fork starts at once, with PyTorch imported and the model compiled, but is safe only on Linux.
# Neither way runs the user's script again, so it needs no main guard.
START = "fork" if sys.platform == "linux" else "loky"


def lanes(tasks: int, cores: int) -> int:
    """How many processes will work. Task i runs in the caller's when i is a multiple of this."""
    return 1 if multiprocessing.current_process().daemon else max(1, min(tasks, cores))


def side_by_side(tasks: Sequence[Callable[[], Result]], cores: int) -> list[Result]:
    count = lanes(len(tasks), cores)
    results: list[Any] = [None] * len(tasks)
    workers = []
    try:
        for lane in range(1, count):
            workers.append(_start(tasks[lane::count]))
        results[::count] = _in_turn(tasks[::count])
        for lane, (_, pipe) in enumerate(workers, 1):
            try:
                answer = pipe.recv()
            except EOFError:
                raise RuntimeError(
                    "A chain's process died, perhaps for lack of memory. Try cores=1."
                ) from None
            if isinstance(answer, Exception):
                raise answer
            results[lane::count] = answer
    finally:
        for process, pipe in workers:
            process.terminate()
            process.join()
            pipe.close()
    return results


def _in_turn(tasks: Sequence[Callable[[], Result]]) -> list[Result]:
    # Threads only slow such small matrices down, and would make the last digits depend on their number.
    with threadpool_limits(1):
        return [task() for task in tasks]


def _start(tasks: Sequence[Callable[[], Any]]) -> tuple[Any, Any]:
    context: Any
    if START == "fork":
        context = multiprocessing.get_context("fork")
    else:
        from joblib.externals.loky.backend import get_context

        context = get_context("loky")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(tasks, theirs, os.getpid()), daemon=True)
    with warnings.catch_warnings():
        # Python and JAX warn of forking beside other threads, whose locks a chain never takes.
        warnings.filterwarnings("ignore", message=".*fork")
        process.start()
    theirs.close()
    return process, ours


def _work(tasks: Sequence[Callable[[], Any]], pipe: Any, caller: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller, which then ends this process
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    tqdm.set_lock(threading.RLock())  # pocoMC takes this lock, which a thread may have held at the fork
    threading.Thread(target=_end_with, args=(caller,), daemon=True).start()
    answer: list[Any] | Exception
    try:
        answer = _in_turn(tasks)
    except Exception as error:
        answer = error
    pipe.send(answer)


def _end_with(caller: int) -> None:
    """A caller that is killed cannot end its workers, so they watch for it."""
    while os.getppid() == caller or os.name != "posix":
        time.sleep(0.5)
    os._exit(1)
