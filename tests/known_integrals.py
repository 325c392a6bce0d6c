"""Problems whose evidence and posterior are known exactly. Every prior is standard normal."""

from types import SimpleNamespace

import numpy as np

from episweep.schemas.sampler import Sampler


class Known:
    """As much of a Problem as a sampler uses."""

    def __init__(self, dim, log_likelihood, log_evidence=None, seed=0, **settings):
        self.names = [f"x{i}" for i in range(dim)]
        self.prior = SimpleNamespace(transform=np.array)
        self.log_likelihood = log_likelihood
        self.log_evidence = log_evidence
        self.scenario = SimpleNamespace(sampler=Sampler(**settings), seed=seed)


def log_normal(x, mean, covariance):
    root = np.linalg.cholesky(covariance)
    white = (x - mean) @ np.linalg.inv(root).T
    return -0.5 * (white**2).sum(axis=-1) - np.log(np.diag(root)).sum() - len(mean) / 2 * np.log(2 * np.pi)


def gaussian(dim=3, width=0.05, **settings):
    """A likelihood with correlations of 0.9. `mean` and `covariance` are the posterior's."""
    centre, spread = np.linspace(-1, 1.5, dim), width**2 * (0.1 * np.eye(dim) + 0.9)
    evidence = log_normal(np.zeros(dim), centre, spread + np.eye(dim))
    problem = Known(dim, lambda x: log_normal(x, centre, spread), evidence, **settings)
    problem.covariance = np.linalg.inv(np.linalg.inv(spread) + np.eye(dim))
    problem.mean = problem.covariance @ np.linalg.solve(spread, centre)
    problem.peak, problem.height = centre, log_normal(centre, centre, spread)
    return problem


def two_modes(dim=4, minor=0.1, **settings):
    """Peaks that are dozens of widths apart. The narrower, at x0 < 0, holds `minor` of the mass."""
    peaks = [(1 - minor, np.full(dim, 0.8), 0.08**2), (minor, np.full(dim, -0.8), 0.05**2)]

    def log_likelihood(x):
        parts = [np.log(share) + log_normal(x, mean, var * np.eye(dim)) for share, mean, var in peaks]
        return np.logaddexp(*parts) - log_normal(x, np.zeros(dim), np.eye(dim)) - 7

    return Known(dim, log_likelihood, -7, **settings)


def half_impossible(dim=3, **settings):
    """A peak at the origin, cut through its middle: the data are impossible where x0 < 0."""
    zero, spread = np.zeros(dim), 0.2**2 * np.eye(dim)
    evidence = log_normal(zero, zero, spread + np.eye(dim)) - np.log(2)
    return Known(
        dim, lambda x: np.where(x[:, 0] < 0, -np.inf, log_normal(x, zero, spread)), evidence, **settings
    )


def ridge(dim=4, width=0.03, **settings):
    """A thin parabola in the first two parameters. The posterior of x0 is Normal(0, 0.7)."""

    def log_likelihood(x):
        straight = x.copy()
        straight[:, 1] -= x[:, 0] ** 2 - 0.5
        spread = np.diag([0.7**2] + [width**2] * (dim - 1))
        return log_normal(straight, np.zeros(dim), spread) - log_normal(x, np.zeros(dim), np.eye(dim))

    return Known(dim, log_likelihood, 0.0, **settings)


def funnel(dim=12, noise=0.03, **settings):
    """Steps that the data pin down, each the product of a parameter and the scale exp(x0)."""
    steps = np.linspace(-1.5, 1.5, dim - 1)
    grid = np.linspace(-6, 6, 4001)
    variance = np.exp(2 * grid) + noise**2  # of a step, with its own parameter integrated out
    logs = -0.5 * (
        grid**2 + steps @ steps / variance + (dim - 1) * np.log(variance) + dim * np.log(2 * np.pi)
    )
    mass = np.cumsum(np.exp(logs)) * (grid[1] - grid[0])
    spread = noise**2 * np.eye(dim - 1)
    problem = Known(
        dim, lambda x: log_normal(np.exp(x[:, :1]) * x[:, 1:], steps, spread), np.log(mass[-1]), **settings
    )
    problem.scale_cdf = lambda x: np.interp(x, grid, mass / mass[-1])
    return problem
