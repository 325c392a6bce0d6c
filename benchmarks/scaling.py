"""Time and memory of solving and storing India, at ten times the days and ten times the draws."""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from episweep.models.trajectories import Trajectories
from episweep.outputs.store import Writer
from episweep.runner.stream import stream

from . import india_by_hand as hand


def cost(end: str, draws: int) -> tuple[float, float, float]:
    """CPU seconds for 5,000 likelihoods and for storing the draws, and the peak megabytes of the latter."""
    problem = hand.india(f"period.end={end}", "period.fit_until=2021-02-15")
    trajectories, theta = Trajectories(problem), hand.draws(problem, max(draws, 5000))
    problem.log_likelihood(theta[:8])
    trajectories(theta[:8], np.random.default_rng(0))
    began = time.process_time()
    problem.log_likelihood(theta[:5000])
    solving = time.process_time() - began
    with tempfile.TemporaryDirectory() as folder:
        writer, began = Writer(Path(folder) / "timed.zarr"), time.process_time()
        stream(writer, trajectories, theta[None, :draws])
        storing = time.process_time() - began
    with tempfile.TemporaryDirectory() as folder:
        tracemalloc.start()
        stream(Writer(Path(folder) / "traced.zarr"), trajectories, theta[None, :draws])
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
    return solving, storing, peak


def main() -> None:
    usual = cost("2021-02-15", 1000)
    print(f"352 days, 1,000 draws: likelihoods {usual[0]:.2f} s, storing {usual[1]:.2f} s, {usual[2]:.0f} MB")
    for name, larger in (("days", cost("2029-10-19", 1000)), ("draws", cost("2021-02-15", 10_000))):
        solving, storing, memory = np.divide(larger, usual)
        print(f"{name} x 10: likelihoods x {solving:.1f}, storing x {storing:.1f}, memory x {memory:.1f}")
