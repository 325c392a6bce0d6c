"""From rough posterior particles to the evidence and equally weighted draws."""

from collections.abc import Callable

import numpy as np

from .bend import Bend, Straightened, fit_bend
from .chain import Chain, Job
from .climb import polish
from .contest import RIVALS, evidence, hold_contest
from .mixture import Mixture
from .mixture_fit import fit_mixture
from .modes import label_modes
from .moves import Mover
from .target import log_prior
from .weights import resample

ROUNDS = 12  # the most times that the mixture is refitted
MEMORY = 4  # rounds whose points it is fitted to
EFFICIENT = 0.25  # refitting stops when importance sampling is this efficient in two rounds running
POOR = 0.05  # and below this, even a posterior with several modes is straightened
PRECISE = 0.05  # until the log evidence has this error, more is drawn ...
MOST_DRAWN = 10  # ... up to this many times `evidence_draws`


class Refiner:
    """Walkers in the posterior and a mixture that describes it, each improved by the other.

    All points are in the coordinates of `bend`, which are those of z until the posterior proves bent.
    """

    def __init__(self, job: Job, z: np.ndarray, values: np.ndarray, mixture: Mixture) -> None:
        self.job, self.z, self.values, self.mixture = job, z, values, mixture
        dim = job.target.dim
        self.target = Straightened(job.target, Bend.none(dim))
        self.mover = Mover(self.target, job.rng, most_steps=int(np.clip(dim**2 / 12, 25, 400)))
        # For each round: points, log-likelihoods, and weights that add up to what the points are worth.
        self.samples: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []

    def run(self, report: Callable[[float], None]) -> Chain:
        efficiencies = [0.0]
        for done in range(1, ROUNDS + 1):
            # In the first two rounds the walkers are still finding their modes.
            self.samples = self.samples[1 - MEMORY :] if done > 3 else []
            efficiencies.append(self._explore())
            poor = done > 1 and max(efficiencies) < POOR
            if self.target.bend.drivers or poor or (done == 2 and self._one_mode()):
                self._straighten()
            self._refit()
            report(done / (ROUNDS + 2))
            if min(efficiencies[-2:]) > EFFICIENT:
                break
        return self._finish()

    def _explore(self) -> float:
        contest = hold_contest(self.target, self.z, self.values, self.mixture, self.job.rng)
        travel = 5 if self.target.bend.drivers else 2  # a bent posterior's far ends fill slowly
        path = self.mover.walk(*contest.winners(), self.mixture.widened(1.05), travel)
        self.z, self.values = path.thinned(1)
        walked = (*path.thinned(8), np.full(8 * len(self.z), min(1 + path.travel, 8) / 8))
        z, values, weights = map(np.concatenate, zip(walked, contest.sample(), strict=True))
        self.samples.append((z, values, weights))
        return contest.efficiency()

    def _one_mode(self) -> bool:
        """A mixture can cover the bulk of a bent mode well and miss its ends, with no sign in the weights.

        So a lone mode is always straightened. Several are not, since one bend through them all blurs them.
        """
        return not label_modes(self.target, self.z, self.mixture).any()

    def _refit(self) -> None:
        z, values, weights = map(np.concatenate, zip(*self.samples, strict=True))
        # The evidence suffers where the mixture is too thin, so points there count for more.
        shortfall = values + log_prior(z) - self.mixture.log_density(z)
        emphasis = np.exp(np.clip(shortfall - np.average(shortfall, weights=weights), -2, 4) / 2)
        self.mixture = fit_mixture(z, weights * emphasis, weights.sum(), self.mixture, splits=3)

    def _straighten(self) -> None:
        points, _, weights = map(np.concatenate, zip(*self.samples, strict=True))
        bend = self.target.bend
        z = bend.restore(points[resample(weights, 4000, self.job.rng)])[0]
        self._move_to(fit_bend(z, min(weights.sum(), len(z)), bend.drivers))

    def _move_to(self, new: Bend) -> None:
        old = self.target.bend

        def carried(points: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            z, correction = old.restore(points)
            points = new.straighten(z)
            return points, values - correction + new.restore(points)[1]

        self.z, self.values = carried(self.z, self.values)
        self.samples = [(*carried(points, values), weights) for points, values, weights in self.samples]
        self.mixture = self.mixture.mapped(lambda points: new.straighten(old.restore(points)[0]))
        self.target.bend = new

    def _finish(self) -> Chain:
        job, rng = self.job, self.job.rng
        family = rng.permutation(resample(np.ones(len(self.z)), max(job.settings.draws, len(self.z)), rng))
        z, values = self.z[family], self.values[family]
        wanted = job.settings.evidence_draws * job.effort
        contests = np.ceil(wanted / len(z) / RIVALS)
        rivals = int(np.ceil(wanted / len(z) / contests))
        # The evidence uses only draws that played no part in fitting the mixture, so it is unbiased.
        log_weights, log_evidence, error = np.empty(0), -np.inf, np.inf
        while len(log_weights) < (MOST_DRAWN * wanted if error > PRECISE else wanted):
            contest = hold_contest(self.target, z, values, self.mixture, rng, rivals)
            z, values = contest.winners()
            family = np.where(contest.winner == 0, family, -1 - np.arange(len(z)))
            log_weights = np.append(log_weights, contest.log_weights[1:])
            log_evidence, error = evidence(log_weights)
        self.z, self.values = self.mover.walk(z, values, self.mixture, travel=2).thinned(1)

        if self.target.bend.drivers:
            self._move_to(Bend.none(job.target.dim))
            self._refit()
        best, highest = polish(job.target, self.z, self.values, self.mixture)
        z, values, family = (array[: job.settings.draws] for array in (self.z, self.values, family))
        return Chain(z, values, family, self.mixture, best, highest, job.target.calls, log_evidence, error)
