"""What one independent run of a sampler is given, and what it gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...schemas.sampler import Sampler
from .mixture import Mixture
from .target import Target


@dataclass
class Chain:
    z: np.ndarray  # (draw, parameter), equally weighted
    log_likelihood: np.ndarray
    family: np.ndarray  # draws that descend from one resampled point share a number
    mixture: Mixture  # the posterior's shape, from which modes are told apart
    best: np.ndarray  # the z of the highest likelihood found
    max_log_likelihood: float
    calls: int
    log_evidence: float | None = None
    log_evidence_error: float | None = None


@dataclass
class Job:
    target: Target
    settings: Sampler
    rng: np.random.Generator
    effort: int
    earlier: Sequence[Chain]  # the chains of the attempt before, which disagreed
    report: Callable[[float], None]  # told the share of the work that is done
