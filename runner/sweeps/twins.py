"""Cells that the data cannot tell apart, found from their likelihoods."""

import bisect
from collections.abc import Sequence

import numpy as np

from ...models.problem import Problem
from ..samplers.posterior import Posterior

RTOL = 1e-9  # room for rounding: 0.003 / 2 need not equal 0.0015 to the last bit


def one_fit_groups(problems: Sequence[Problem]) -> list[list[int]]:
    """The problems' positions, grouped by having the same prior, likelihood, sampler and seed."""
    groups: list[list[int]] = []
    probes: list[np.ndarray] = []
    # Sorted by the size of the probe, so that a cell is compared with its few neighbours and not with all.
    seen: dict[tuple, list[tuple[float, int]]] = {}
    for position, problem in enumerate(problems):
        probe = _probe(problem)
        size = float(np.abs(probe[np.isfinite(probe)]).sum())
        scenario = problem.scenario
        kind = (tuple(problem.names), scenario.sampler.model_dump_json(), scenario.seed, len(probe))
        known = seen.setdefault(kind, [])
        low = bisect.bisect_left(known, (size * (1 - 2 * RTOL), -1))
        high = bisect.bisect_right(known, (size * (1 + 2 * RTOL), len(groups)))
        for _, group in known[low:high]:
            if np.allclose(probe, probes[group], rtol=RTOL, atol=0):
                groups[group].append(position)
                break
        else:
            bisect.insort(known, (size, len(groups)))
            groups.append([position])
            probes.append(probe)
    return groups


def _probe(problem: Problem) -> np.ndarray:
    try:
        return problem.probe()
    except Exception:  # The cell stands alone, as NaN equals nothing, and its own fit names the cause.
        return np.array([np.nan])


def is_fit_of(posterior: Posterior, problem: Problem) -> bool:
    """Probes lie far out in the prior. This asks the same question where the posterior is."""
    step = max(1, posterior.log_likelihood.size // 256)
    expected = posterior.log_likelihood.ravel()[::step]
    shape = (posterior.log_likelihood.size, len(problem.names))
    z, theta = posterior.z.reshape(shape)[::step], posterior.theta.reshape(shape)[::step]
    same_prior = np.allclose(problem.prior.transform(z), theta, rtol=1e-7, atol=1e-12)
    return bool(same_prior and np.allclose(problem.log_likelihood(theta), expected, rtol=1e-9, atol=1e-6))
