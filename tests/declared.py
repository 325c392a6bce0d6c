"""Problems made straight from YAML text and arrays, with no file in between."""

import datetime as dt

import numpy as np
import yaml

from episweep.models.inputs import Counts, Inputs
from episweep.models.problem import Problem
from episweep.models.trajectories import Trajectories
from episweep.schemas.validate import validate_scenario

START = dt.date(2021, 1, 4)  # a Monday

SIR = """
model:
  compartments: [S, I, R]
  initial: {I: 10, S: rest}
  constants: {gamma: 0.2}
  flows:
    infection: {from: S, to: I, rate: beta * I / N, infects: true}
    recovery: {from: I, to: R, rate: gamma}
priors:
  beta: {dist: uniform, low: 0.1, high: 1}
"""


def merged(*parts):
    """YAML texts or mappings, each laid over the one before."""
    config = {}
    for part in parts:
        for key, value in (yaml.safe_load(part) if isinstance(part, str) else part).items():
            both = isinstance(value, dict) and isinstance(config.get(key), dict)
            config[key] = merged(config[key], value) if both and "dist" not in value else value
    return config


def counts(values, span=None):
    values = np.asarray(values, dtype=float)
    span = np.ones(len(values), dtype=int) if span is None else np.asarray(span)
    return Counts(START, values, values, span, np.nancumsum(values), np.full(len(values), ""))


def problem(*parts, days=60, population=(1e5,), contacts=None, data=None, columns=None):
    series = {name: x if isinstance(x, Counts) else counts(x) for name, x in (data or {}).items()}
    inputs = Inputs(START, days, np.array(population, dtype=float), contacts or {}, series, columns or {})
    return Problem(validate_scenario(merged(*parts)), inputs, fitting=bool(data))


def row(made, **values):
    return np.array([[values[name] for name in made.names]], dtype=float)


def solve(made, **values):
    """One draw's daily series, by name."""
    paths = Trajectories(made)(row(made, **values), np.random.default_rng(0))
    return {name: series[:, 0] for (_, name), series in reversed(paths.series.items())}
