"""Jobs on this machine's cores, in workers that live for the whole command."""

import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import replace

from joblib.externals.loky import ProcessPoolExecutor

from .job import Job, Outcome, attempt

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class Pool:
    """Each worker is an executor of its own, so one that dies (out of memory, say) takes one cell with it."""

    is_local = True

    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._workers: dict[int, ProcessPoolExecutor] = {}

    def run(self, groups: Sequence[Sequence[Job]]) -> Generator[Outcome, None, None]:
        """Outcomes as they come. A group's first job has the fit that its other jobs wait for."""
        jobs = [job for group in groups for job in group]
        if self.cores == 1 or len(jobs) == 1:
            yield from (attempt(replace(job, cores=self.cores)) for job in jobs)
            return
        try:
            yield from self._in_workers(groups)
        except BaseException:  # Ctrl-C or a full disk: no worker may write on once the folder is let go
            self.close()
            raise

    def _in_workers(self, groups: Sequence[Sequence[Job]]) -> Generator[Outcome, None, None]:
        cores_each = max(1, self.cores // max(1, len(groups)))
        waiting = deque(groups)
        idle = list(reversed(range(self.cores)))
        running: dict[Future, tuple[int, Sequence[Job]]] = {}
        outcomes: list[Outcome] = []
        while waiting or running or outcomes:
            while waiting and idle:
                slot, group = idle.pop(), waiting.popleft()
                running[self._worker(slot).submit(attempt, replace(group[0], cores=cores_each))] = slot, group
            yield from outcomes  # only now, so that the workers are busy while these are logged
            outcomes = []
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                slot, group = running.pop(future)
                try:
                    outcomes.append(future.result())
                except BrokenExecutor:
                    self._workers.pop(slot).shutdown(kill_workers=True)
                    error = "its process was killed or crashed. If memory ran out, lower `cores`"
                    outcomes.append(Outcome(group[0].folder, "failed", error=error))
                idle.append(slot)
                waiting.extendleft([job] for job in reversed(group[1:]))

    def close(self) -> None:
        while self._workers:
            self._workers.popitem()[1].shutdown(kill_workers=True)

    def _worker(self, slot: int) -> ProcessPoolExecutor:
        if slot not in self._workers:
            self._workers[slot] = ProcessPoolExecutor(
                max_workers=1, initializer=_serve, initargs=(os.getpid(),), env=ONE_THREAD
            )
        return self._workers[slot]


def _serve(parent: int) -> None:
    """Ctrl-C is the command's to handle, and a worker must not write on after the command is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":
        # Nothing is forked by this. Under other methods, libraries' locks leak when a worker is ended.
        multiprocessing.set_start_method("fork", force=True)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
