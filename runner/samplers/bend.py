"""Coordinates that straighten a thin, bent posterior, such as that of a random walk with a fitted scale.

A few parameters, the drivers, stay as they are. Every other one is stretched by an amount that is linear in
them and shifted by one that is quadratic. This is a normalising flow of one layer, fitted by least squares.
"""

from dataclasses import dataclass

import numpy as np

from .target import Target, log_prior

MOST_DRIVERS = 6
WORTHWHILE = 0.15  # the gain in mean log density that a further driver must bring, beyond chance


@dataclass
class Bend:
    drivers: list[int]
    centre: np.ndarray  # of the drivers
    spread: np.ndarray
    stretch: np.ndarray  # (driver, parameter), and zero for the drivers themselves
    shift: np.ndarray  # (term, parameter), likewise

    @classmethod
    def none(cls, dim: int) -> "Bend":
        return cls([], np.empty(0), np.empty(0), np.zeros((0, dim)), np.zeros((1, dim)))

    def terms(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The linear terms in the drivers, and all terms up to the quadratic."""
        linear = np.clip((points[:, self.drivers] - self.centre) / self.spread, -6, 6)
        first, second = np.triu_indices(len(self.drivers))
        return linear, np.column_stack([np.ones(len(points)), linear, linear[:, first] * linear[:, second]])

    def straighten(self, z: np.ndarray) -> np.ndarray:
        linear, terms = self.terms(z)
        return z * np.exp(linear @ self.stretch) - terms @ self.shift

    def restore(self, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """z, and what to add to its log-likelihood so that y can be given a standard normal prior."""
        if not self.drivers:
            return y, np.zeros(len(y))
        linear, terms = self.terms(y)
        log_stretch = linear @ self.stretch
        z = (y + terms @ self.shift) * np.exp(-log_stretch)
        return z, log_prior(z) - log_prior(y) - log_stretch.sum(axis=1)


class Straightened(Target):
    """The same posterior and evidence, in a bend's coordinates."""

    def __init__(self, target: Target, bend: Bend) -> None:
        super().__init__(target.problem)
        self.target, self.bend = target, bend

    def log_likelihood(self, z: np.ndarray) -> np.ndarray:
        restored, correction = self.bend.restore(z)
        return self.target.log_likelihood(restored) + correction


def fit_bend(z: np.ndarray, worth: float, drivers: list[int]) -> Bend:
    """The bend under which equally weighted points are most compact, with up to two more drivers."""
    dim = z.shape[1]
    for _ in range(2):
        if len(drivers) == min(MOST_DRIVERS, dim - 1):
            break
        volumes = {j: _fit(z[::3], [*drivers, j], 1)[1] for j in range(dim) if j not in drivers}
        choice = min(volumes, key=volumes.__getitem__)
        chance = dim * (len(drivers) + 2) / worth
        if _fit(z, drivers, 4)[1] - _fit(z, [*drivers, choice], 4)[1] < WORTHWHILE + chance:
            break
        drivers = [*drivers, choice]
    return _fit(z, drivers, 4)[0]


def _fit(z: np.ndarray, drivers: list[int], steps: int) -> tuple[Bend, float]:
    """Gauss-Newton steps on the stretch. Gives the best bend seen, and the log volume that it leaves."""
    count, dim = z.shape
    rest = np.setdiff1d(np.arange(dim), drivers)
    bend = Bend(
        drivers, z[:, drivers].mean(axis=0), z[:, drivers].std(axis=0) + 1e-300, np.empty(0), np.empty(0)
    )
    linear, terms = bend.terms(z)
    regress = np.linalg.pinv(terms)
    stretch, smallest = np.zeros((len(drivers), len(rest))), np.inf
    for step in range(steps + 1):
        stretched = z[:, rest] * np.exp(linear @ stretch)
        shift = regress @ stretched
        residuals = stretched - terms @ shift
        covariance = residuals.T @ residuals / count + 1e-24 * np.eye(len(rest))
        whole = np.cov(np.column_stack([z[:, drivers], residuals]).T)
        volume = np.linalg.slogdet(whole + 1e-24 * np.eye(dim))[1] / 2 - (linear @ stretch).sum() / count
        if not volume < smallest:
            break
        smallest, bend.stretch, bend.shift = (
            volume,
            np.zeros((len(drivers), dim)),
            np.zeros((len(shift), dim)),
        )
        bend.stretch[:, rest], bend.shift[:, rest] = stretch, shift
        if step == steps or not drivers:
            break
        precision = np.linalg.pinv(covariance, rcond=1e-14, hermitian=True)
        slope = linear.T @ (residuals @ precision * stretched) / count
        effects = (linear[:, :, None] * stretched[:, None]).reshape(count, -1)
        effects -= terms @ (regress @ effects)
        hessian = effects.T @ effects / count * np.tile(precision, (len(drivers), len(drivers)))
        change = np.linalg.solve(hessian + np.eye(len(hessian)), slope.ravel()).reshape(slope.shape)
        stretch = np.clip(stretch - change, -1, 1)
    return (bend if drivers else Bend.none(dim)), float(smallest)
