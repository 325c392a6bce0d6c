"""Checks of the parameters' draws: chains, modes, bounds, and what the data could not settle."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from ...models.priors import Prior
from ..samplers.posterior import Posterior
from .check import Check, listed

SMALLEST_MODE = 0.01
TRADE_OFF = 0.9  # rank correlation


def chains(posterior: Posterior) -> Check:
    for notice in posterior.notices:
        if notice.code == "chains_disagree":
            return Check(notice.code, False, notice.message)
    count = len(posterior.z)
    opening = (
        f"The {count} independent chains agree"
        if count > 1
        else "With one chain, only its halves can be compared"
    )
    rhat, ess = np.max(posterior.rhat), np.min(posterior.ess)
    figures = f"R-hat is at most {rhat:.3f}, with at least {ess:.0f} effective draws"
    if len(posterior.chain_log_evidence) > 1:
        figures += f", and their log evidences lie within {np.ptp(posterior.chain_log_evidence):.2f}"
    return Check("chains_disagree", True, f"{opening}: {figures}.")


def modes(posterior: Posterior, estimates: Mapping[str, np.ndarray]) -> list[dict[str, Any]]:
    """Each mode's weight, and the median estimates within it."""
    return [
        {
            "weight": float(weight),
            "estimates": {
                name: float(np.median(values[posterior.mode == k])) for name, values in estimates.items()
            },
        }
        for k, weight in enumerate(posterior.mode_weights)
        if weight >= SMALLEST_MODE
    ]


def several_modes(found: list[dict[str, Any]]) -> Check:
    if len(found) < 2:
        return Check(
            "several_modes", True, "One explanation of the data was found: the posterior has one mode."
        )
    parts = []
    for mode in found:
        rate = mode["estimates"].get("attack_rate")
        parts.append(f"{mode['weight']:.0%}" + ("" if rate is None else f" (attack rate {rate:.1%})"))
    message = f"The data allow {len(found)} separate explanations, with weights of {listed(parts)}."
    return Check("several_modes", False, f"{message} The intervals span them all.")


def bounds(prior: Prior, posterior: Posterior) -> Check:
    pressed = []
    for k, name in enumerate(prior.names):
        for side, limit in prior.limits(name).items():
            z = posterior.z[..., k].ravel()
            gap = special.ndtr(
                z if side == "low" else -z
            )  # the share of the prior between a draw and the bound
            # The draws crowd toward the bound, and are still dense where they meet it.
            if (median := np.median(gap)) < 0.25 and np.mean(gap < median / 4) > 0.075:
                pressed.append(
                    f"{name} ({'lower' if side == 'low' else 'upper'} bound {prior.show(name, limit)})"
                )
    if not pressed:
        return Check("prior_bound", True, "No parameter is pressed against a bound of its prior.")
    message = (
        f"The data push {listed(pressed)} against the edge of the prior, so that edge shapes the answer."
    )
    return Check("prior_bound", False, f"{message} Widen the prior, unless the bound is a real limit.")


def unmoved(prior: Prior, posterior: Posterior) -> Check:
    """Under the prior, each z has mean 0 and sd 1."""
    mean, sd = posterior.z.mean(axis=(0, 1)), posterior.z.std(axis=(0, 1))
    names = [name for k, name in enumerate(prior.names) if abs(mean[k]) < 0.3 and 0.85 < sd[k] < 1.15]
    if not names:
        return Check("not_identified", True, "The data inform every parameter.")
    message = f"The data hardly moved {listed(names)} from the prior."
    return Check("not_identified", False, f"{message} Whatever depends on that is assumed, not identified.")


def trade_offs(prior: Prior, posterior: Posterior) -> Check:
    main = posterior.theta[posterior.mode == 0]
    correlation = np.atleast_2d(np.corrcoef(main.argsort(axis=0).argsort(axis=0), rowvar=False))
    pairs = [
        (i, j)
        for i, j in itertools.combinations(range(len(prior.names)), 2)
        if abs(correlation[i, j]) > TRADE_OFF
    ]
    if not pairs:
        return Check("trade_off", True, "No two parameters trade off closely.")
    pairs.sort(key=lambda pair: -abs(correlation[pair]))
    named = [f"{prior.names[i]} with {prior.names[j]} ({correlation[i, j]:+.2f})" for i, j in pairs]
    message = f"Some parameters trade off, by their rank correlation: {listed(named)}."
    return Check("trade_off", False, f"{message} The data fix each pair together better than either alone.")
