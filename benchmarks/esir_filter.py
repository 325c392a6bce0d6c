"""eSIR's posterior from the filter, beside Metropolis sampling of all 430 latent values."""

import numpy as np
from scipy.special import gammaln

from episweep.models.problem import Problem
from episweep.runner.config.compose import compose
from episweep.runner.data.inputs import load_inputs
from episweep.runner.samplers.fit import fit

SWEEPS, WARM_UP = 20_000, 2_000
STEPS = [0.15, 0.15, 0.1, 0.12, 0.12]  # of each parameter's logarithm


def exact(observed: np.ndarray, pi: np.ndarray) -> np.ndarray:
    """Draws of R0, gamma and the three concentrations. `observed` holds the shares active and removed."""

    def advance(shares: np.ndarray, r0: float, gamma: float) -> np.ndarray:
        def slope(x: np.ndarray) -> np.ndarray:
            return gamma * x[0] * np.array([r0 * pi * (1 - x.sum(axis=0)) - 1, np.ones_like(pi)])

        a = slope(shares)
        b = slope(shares + a / 2)
        c = slope(shares + b / 2)
        return shares + (a + 2 * b + 2 * c + slope(shares + c)) / 6

    def dirichlet(x: np.ndarray, mean: np.ndarray, concentration: float) -> np.ndarray:
        x, shape = (np.vstack([part, 1 - part.sum(axis=0)]) for part in (x, mean))
        shape = shape * concentration
        return gammaln(concentration) + ((shape - 1) * np.log(x) - gammaln(shape)).sum(axis=0)

    def terms(latent: np.ndarray, logs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each day's log density of its step, and of its observations. `latent` is on the log scale."""
        shares, (r0, gamma, kappa, *precisions) = np.exp(latent), np.exp(logs)
        mean = advance(np.hstack([observed[:, :1], shares[:, :-1]]), r0, gamma)
        seen = sum(dirichlet(observed[[k]], shares[[k]], precisions[k]) for k in (0, 1))
        return dirichlet(shares, mean, kappa), seen + latent.sum(axis=0)

    def around_each_day(latent: np.ndarray, logs: np.ndarray) -> np.ndarray:
        step, seen = terms(latent, logs)
        return step + np.append(step[1:], 0) + seen

    def posterior(latent: np.ndarray, logs: np.ndarray) -> float:
        means = np.array([3.28, 0.0821])
        variance = np.log1p((np.array([1, 0.1]) / means) ** 2)
        prior = -np.sum((logs[:2] - np.log(means) + variance / 2) ** 2 / (2 * variance))
        return prior + np.sum(2 * logs[2:] - 1e-4 * np.exp(logs[2:])) + np.sum(terms(latent, logs))

    rng, draws = np.random.default_rng(0), []
    latent, logs = np.log(observed), np.log([3.28, 0.06, 5e5, 5e5, 5e5])
    spread = np.minimum(1.3 / np.sqrt(1e6 * observed), 1.5)
    for _ in range(SWEEPS):
        for row, first in np.ndindex(2, 2):  # given the odd days, the even ones are independent
            trial = latent.copy()
            trial[row, first::2] += rng.normal(0, spread[row, first::2])
            gain = around_each_day(trial, logs) - around_each_day(latent, logs)
            latent = np.where(np.log(rng.random(len(pi))) < gain, trial, latent)
        current = posterior(latent, logs)
        for move in np.diag(rng.normal(0, STEPS)):
            if np.log(rng.random()) < (proposed := posterior(latent, logs + move)) - current:
                logs, current = logs + move, proposed
        draws.append(np.exp(logs))
    return np.array(draws[WARM_UP:])


def main() -> None:
    scenario = compose(None, ["scenario=esir"]).scenario
    problem = Problem(scenario, load_inputs(scenario))
    days = problem.assembly.system.fit_days
    observed = np.array([series.observed[:days] for series in problem.assembly.series if series.noise])
    sampled = exact(observed, problem.assembly.named["curve", "pi"][0].value[:days])
    filtered = np.concatenate(fit(problem, progress=False).theta)
    for name, a, b in zip(problem.names, filtered.T, sampled.T, strict=True):
        print(f"{name:15} filter {a.mean():.4g} (sd {a.std():.2g}), exact {b.mean():.4g} (sd {b.std():.2g})")
