"""Simulation-based calibration: 200 small SIR fits, each to counts simulated from a draw of the prior."""

import time
from dataclasses import replace

import numpy as np
from scipy import stats

from episweep.models.inputs import Counts
from episweep.models.problem import Problem
from episweep.models.simulate import simulate_counts
from episweep.runner.data.inputs import load_inputs
from episweep.runner.samplers.fit import fit
from episweep.schemas.validate import validate_scenario

FITS = 200

SIR = {
    "name": "calibration",
    "period": {"start": "2021-01-01", "end": "2021-03-01"},
    "region": {"name": "Town", "population": 100_000},
    "model": {
        "compartments": ["S", "I", "R"],
        "initial": {"I": "seeds", "S": "rest"},
        "flows": {
            "infection": {"from": "S", "to": "I", "rate": "beta * I / N", "infects": True},
            "removal": {"from": "I", "to": "R", "rate": 0.2},
        },
    },
    "priors": {
        "beta": {"dist": "uniform", "low": 0.2, "high": 0.6},
        "seeds": {"dist": "log_uniform", "low": 10, "high": 500},
        "detected": {"dist": "uniform", "low": 0.1, "high": 0.9},
    },
    "observations": {
        "cases": {"expected": "detected * infection", "likelihood": {"dist": "negative_binomial", "size": 10}}
    },
}


def main() -> None:
    shares, warned, seconds = [], 0, 0.0
    for seed in range(FITS):
        scenario = validate_scenario(SIR | {"seed": seed})
        inputs = load_inputs(scenario, counts=False)
        truth, counts = simulate_counts(Problem(scenario, inputs, fitting=False), seed)
        cases, days = counts["cases"], inputs.days
        reported = Counts(inputs.start, cases, cases, np.ones(days, int), cases.cumsum(), np.full(days, ""))
        problem = Problem(scenario, replace(inputs, counts={"cases": reported}))
        began = time.process_time()
        posterior = fit(problem, progress=False)
        seconds += time.process_time() - began
        warned += bool(posterior.notices)
        shares.append((posterior.theta < [truth[name] for name in problem.names]).mean(axis=(0, 1)))
    # The share of draws below the truth is uniform, if the posterior is right.
    for name, share in zip(problem.names, np.transpose(shares), strict=True):
        wide, narrow = (np.mean(np.abs(share - 0.5) < level / 2) for level in (0.95, 0.5))
        uniform = stats.kstest(share, "uniform").pvalue
        print(
            f"{name:9} 95% intervals cover {wide:.1%}, 50% cover {narrow:.1%}; uniformity p = {uniform:.2f}"
        )
    print(f"{warned} of {FITS} fits warned; {seconds / FITS:.2f} CPU s a fit")
