"""The result of a fit, whichever sampler made it."""

import json
from dataclasses import astuple, dataclass, field
from pathlib import Path

import numpy as np

from ...schemas.errors import Notice


@dataclass
class Posterior:
    z: np.ndarray  # (chain, draw, parameter), where the prior is standard normal
    theta: np.ndarray  # the same draws in the parameters' own units; equally weighted
    log_likelihood: np.ndarray  # (chain, draw)
    mode: np.ndarray  # (chain, draw); 0 is the heaviest
    mode_weights: np.ndarray
    log_evidence: float | None
    log_evidence_error: float | None
    chain_log_evidence: np.ndarray  # empty without evidence
    max_log_likelihood: float
    best: np.ndarray  # theta at that maximum
    rhat: np.ndarray  # for each parameter
    ess: np.ndarray
    calls: int  # of the likelihood, in all chains and attempts
    effort: int  # of the last attempt, as a multiple of the first
    seconds: float
    notices: list[Notice] = field(default_factory=list)

    def save(self, path: str | Path) -> None:
        arrays = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        rest = {name: value for name, value in vars(self).items() if name not in arrays}
        rest["notices"] = [astuple(notice) for notice in self.notices]
        with open(path, "wb") as file:  # given a name, NumPy would add ".npz" to it
            np.savez(file, rest=json.dumps(rest), allow_pickle=False, **arrays)

    @classmethod
    def load(cls, path: str | Path) -> "Posterior":
        with open(path, "rb") as file, np.load(file, allow_pickle=False) as stored:
            fields = dict(stored)
        fields.update(json.loads(fields.pop("rest").item()))
        fields["notices"] = [Notice(*notice) for notice in fields["notices"]]
        return cls(**fields)
