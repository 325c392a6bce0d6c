"""Two cores against one: India's two chains alone, and a sweep of India from the command to its report."""

import contextlib
import tempfile

from episweep.runner.samplers.fit import fit

from .fitting import problem_of
from .timing import episweep

SWEEP = ("assumptions.death_undercount=1,1.5,2.2,5", "assumptions.ifr=0.0015,0.003")


def main() -> None:
    problem = problem_of("scenario=india")
    fit(problem, cores=2, progress=False)  # imports and compiles
    _show("the chains", *(fit(problem, cores, progress=False).seconds for cores in (1, 2)))
    _show("a sweep of 8 cells", _sweep(1), _sweep(2))


def _sweep(cores: int) -> float:
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        return episweep("run", "-m", "scenario=india", *SWEEP, f"cores={cores}").seconds


def _show(what: str, one: float, two: float) -> None:
    print(f"{what}: {one:.1f} s on one core, {two:.1f} s on two, ratio {one / two:.2f}")
