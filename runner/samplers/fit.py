"""Fit a problem: run independent chains, and add effort for as long as they disagree."""

import importlib
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from tqdm import tqdm

from ...schemas.errors import Fault, InputError, Notice
from . import convergence
from .chain import Chain, Job
from .extras import require_installed
from .mixture import Mixture
from .modes import label_modes
from .parallel import lanes, side_by_side
from .posterior import Posterior
from .target import Target

if TYPE_CHECKING:
    from ...models.problem import Problem

ROUGH_EVIDENCE = 0.2  # a larger error is worth a warning

LAPLACE = Notice(
    "laplace_approximation",
    "The optimiser finds the best fit only. Intervals come from a normal (Laplace) approximation about it, "
    "which misses skew, ridges and other modes, and there is no evidence. Use sampler=pocomc for those.",
)


def fit(problem: "Problem", cores: int = 1, progress: bool = True) -> Posterior:
    """Posterior draws and evidence. They depend on the scenario's seed, and not on `cores`."""
    began = time.perf_counter()
    if not problem.names:
        return _forward_run(problem)
    settings = problem.scenario.sampler
    require_installed(settings)
    run_chain = importlib.import_module(f".{settings.name}", __package__).run_chain
    # Before any other process starts: this refuses impossible data, and compiles the model once for all.
    Target(problem).possible_draws(1, np.random.default_rng(0))

    chains: list[Chain] = []
    effort, calls = 1, 0
    while True:
        chains = _attempt(run_chain, problem, effort, chains, cores, progress)
        calls += sum(chain.calls for chain in chains)
        posterior, faults = _pool(problem, chains)
        if not faults or 2 * effort > settings.max_effort:
            break
        effort *= 2

    if faults:
        message = (
            f"The chains have not settled on one answer at an effort of {effort}: {'; '.join(faults)}. "
            "Do not rely on these results. Raise sampler.max_effort, or narrow the priors."
        )
        posterior.notices.append(Notice("chains_disagree", message))
    elif (posterior.log_evidence_error or 0) > ROUGH_EVIDENCE:
        message = (
            f"The log evidence is rough: its error is {posterior.log_evidence_error:.2f}, and may be more. "
            "Raise sampler.evidence_draws or sampler.particles before comparing models by it."
        )
        posterior.notices.append(Notice("rough_evidence", message))
    if settings.name == "optimize":
        posterior.notices.append(LAPLACE)
    posterior.calls, posterior.effort, posterior.seconds = calls, effort, time.perf_counter() - began
    return posterior


def _attempt(
    run_chain: Callable[[Job], Chain],
    problem: "Problem",
    effort: int,
    earlier: Sequence[Chain],
    cores: int,
    progress: bool,
) -> list[Chain]:
    settings = problem.scenario.sampler
    width = lanes(settings.chains, cores)
    title = "Fitting" if effort == 1 else f"Chains disagree; fitting with {effort} times the effort"
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    # The bar follows the chains of this process; the others keep much the same pace.
    turns = len(range(0, settings.chains, width))
    with tqdm(desc=title, total=turns, bar_format=layout, disable=not progress, mininterval=0.3) as bar:
        tasks = []
        for index in range(settings.chains):
            rng = np.random.default_rng([problem.scenario.seed, effort, index])
            report = _ignore if index % width else partial(_advance, bar, index // width)
            tasks.append(partial(run_chain, Job(Target(problem), settings, rng, effort, earlier, report)))
        chains = side_by_side(tasks, cores)
        _advance(bar, turns, 0)
    return chains


def _advance(bar: tqdm, turn: int, share: float) -> None:
    if turn + share > bar.n:
        bar.update(min(turn + share, bar.total * (1 - 1e-9)) - bar.n)


def _ignore(share: float) -> None:
    pass


def _pool(problem: "Problem", chains: Sequence[Chain]) -> tuple[Posterior, list[str]]:
    """The chains as one posterior, and the ways in which they disagree."""
    z = np.stack([chain.z for chain in chains])
    points = np.concatenate(z)
    mixture = Mixture.joined([chain.mixture for chain in chains], [1] * len(chains))
    mode = label_modes(Target(problem), points, mixture).reshape(z.shape[:2])
    values = [chain.log_evidence for chain in chains if chain.log_evidence is not None]
    errors = [chain.log_evidence_error for chain in chains if chain.log_evidence_error is not None]
    evidence, error = convergence.pooled_evidence(values, errors) if values else (None, None)
    highest = max(chains, key=lambda chain: chain.max_log_likelihood)
    posterior = Posterior(
        z=z,
        theta=problem.prior.transform(points).reshape(z.shape),
        log_likelihood=np.stack([chain.log_likelihood for chain in chains]),
        mode=mode,
        mode_weights=np.bincount(mode.ravel()) / mode.size,
        log_evidence=evidence,
        log_evidence_error=error,
        chain_log_evidence=np.array(values),
        max_log_likelihood=highest.max_log_likelihood,
        best=problem.prior.transform(highest.best[None])[0],
        rhat=convergence.rhat(z),
        ess=convergence.effective_draws(z, np.stack([chain.family for chain in chains])),
        calls=0,
        effort=1,
        seconds=0.0,
    )
    faults = convergence.disagreements(problem.names, posterior.rhat, posterior.ess, mode, values, errors)
    return posterior, faults


def _forward_run(problem: "Problem") -> Posterior:
    """With every parameter pinned there is one draw, and the evidence is its likelihood."""
    value = float(problem.log_likelihood(np.empty((1, 0)))[0])
    if not np.isfinite(value):
        hint = "Change a pinned value, or use `episweep simulate` to run the model without data."
        raise InputError(Fault("E308", "the data are impossible under the pinned values", "fix", hint))
    return Posterior(
        z=np.empty((1, 1, 0)),
        theta=np.empty((1, 1, 0)),
        log_likelihood=np.array([[value]]),
        mode=np.zeros((1, 1), dtype=int),
        mode_weights=np.ones(1),
        log_evidence=value,
        log_evidence_error=0.0,
        chain_log_evidence=np.array([value]),
        max_log_likelihood=value,
        best=np.empty(0),
        rhat=np.empty(0),
        ess=np.empty(0),
        calls=1,
        effort=1,
        seconds=0.0,
    )
