"""Each draw's trajectories, solved and stored a chunk at a time so that memory stays flat."""

import copy
import itertools
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..models.trajectories import Trajectories
from ..outputs.store import Writer


@dataclass
class Streamed:
    """The little that is kept in memory."""

    estimates: dict[str, np.ndarray]  # on (chain, draw)
    positivity: dict[str, np.ndarray]  # by survey, on (chain, draw)
    ranks: dict[str, np.ndarray]  # for each fitted value, the share of predictions below it
    totals: dict[str, np.ndarray]  # by series, the sum expected over the fitted days, on (chain, draw)
    missing: dict[str, np.ndarray]  # by series, each day's share of draws with no prediction


def stream(writer: Writer, trajectories: Trajectories, theta: np.ndarray) -> Streamed:
    """Write the groups trajectories, posterior_predictive and log_likelihood. theta is on (chain, draw)."""
    problem, (chains, draws) = trajectories.problem, theta.shape[:2]
    dates, bands = problem.inputs.dates, problem.scenario.model.age_bands or []
    fitted = [series for series in problem.assembly.series if series.fitted.any()]
    axes = {"chain": np.arange(chains), "draw": np.arange(draws)}
    writer.group("trajectories", **axes, date=dates, **({"age": age_labels(bands)} if len(bands) > 1 else {}))
    writer.group("posterior_predictive", **axes, date=dates)
    writer.group("log_likelihood", **axes, **{f"{x.name}_date": dates[x.fitted] for x in fitted})

    size = min(trajectories.chunk, draws)
    arrays: dict[tuple[str, str, str], Any] = {}
    estimates: dict[str, np.ndarray] = defaultdict(lambda: np.empty((chains, draws)))
    positivity, totals = copy.copy(estimates), copy.copy(estimates)
    ranks = {series.name: np.zeros(series.fitted.sum()) for series in fitted}
    missing = {series.name: np.zeros(len(dates)) for series in problem.assembly.series}

    def put(group: str, name: str, dims: list[str], values: np.ndarray, where: Any, role: str = "") -> None:
        # Compartments are most of a run's size, and seven digits of them are plenty.
        dtype = np.float32 if role == "compartment" else np.float64
        values = np.moveaxis(values, 1, 0) if values.ndim > 1 else values
        if (group, role, name) not in arrays:
            rest, attrs = values.shape[1:], {"role": role} if role else {}
            arrays[group, role, name] = writer.reserve(
                group,
                name,
                [*axes, *dims[: len(rest)]],
                (chains, draws, *rest),
                (1, size, *rest),
                dtype,
                **attrs,
            )
        arrays[group, role, name].write(values, where[0], where[1].start)

    rng = np.random.default_rng([problem.scenario.seed, 0])
    for where in [(chain, slice(k, k + size)) for chain in range(chains) for k in range(0, draws, size)]:
        paths = trajectories(theta[where], rng)
        outputs = {name for role, name in paths.series if role == "output"}
        for (role, name), values in paths.series.items():
            if not (
                role == "curve" and name in outputs and np.array_equal(values, paths.series["output", name])
            ):
                put("trajectories", name, ["date", "age"], values, where, role)
        for name, values in paths.predicted.items():
            put("posterior_predictive", name, ["date"], values, where)
            missing[name] += (~np.isfinite(values)).sum(axis=1) / (chains * draws)
        for series in fitted:
            put("log_likelihood", series.name, [f"{series.name}_date"], paths.log_density[series.name], where)
            gaps = (series.observed[:, None] - paths.predicted[series.name])[series.fitted]
            ranks[series.name] += (1 + np.sign(gaps)).sum(axis=1) / (2 * chains * draws)
            totals[series.name][where] = paths.compared[series.name][series.fitted].sum(axis=0)
        for name, values in paths.survey_log_density.items():
            put("log_likelihood", name, [], values, where)
        for kept, found in ((estimates, paths.estimates), (positivity, paths.positivity)):
            for name, values in found.items():
                kept[name][where] = values
    return Streamed(dict(estimates), dict(positivity), ranks, dict(totals), missing)


def age_labels(bands: list[int]) -> list[str]:
    return [*(f"{low}-{high - 1}" for low, high in itertools.pairwise(bands)), f"{bands[-1]}+"]
