"""What a serosurvey says about under-reporting with no model, as in Pons-Salort et al. (2022)."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from ..schemas.back_calculation import BackCalculation, Group
from ..schemas.surveys import Z95

DRAWS = 20_000
Interval = tuple[float, float, float]  # the estimate, and its 95% limits or NaN


def back_calculate(given: BackCalculation) -> dict[str, Interval]:
    """Every quantity that the figures allow. The intervals carry the surveys' sampling error alone."""
    found: dict[str, Interval] = {}
    if given.groups:
        rng = np.random.default_rng(0)
        with np.errstate(divide="ignore", invalid="ignore"):
            point = _quantities(given, [np.float64(group.share) for group in given.groups])
            drawn = _quantities(given, [_draws(group, rng) for group in given.groups])
        for name, value in point.items():
            lower, upper = np.quantile(drawn[name], [0.025, 0.975], method="nearest")
            found[name] = (float(value), float(lower), float(upper))
    if given.cases and given.deaths is not None:
        ratio = given.deaths / given.cases
        margin = Z95 * math.sqrt(ratio * (1 - ratio) / given.cases)
        found["case_fatality_ratio"] = (ratio, max(ratio - margin, 0), min(ratio + margin, 1))
    return found


def corrected(share: Any, group: Group) -> Any:
    """Rogan and Gladen's correction of the share that tested positive, for the test's errors."""
    return np.clip((share + group.specificity - 1) / (group.sensitivity + group.specificity - 1), 0, 1)


def _draws(group: Group, rng: np.random.Generator) -> np.ndarray:
    """Jeffreys' posterior of the share positive, at even quantiles in random order."""
    if not group.has_precision:
        return np.full(DRAWS, np.nan)
    positive, tested = group.sample
    quantiles = (rng.permutation(DRAWS) + 0.5) / DRAWS
    return special.betaincinv(positive + 0.5, tested - positive + 0.5, quantiles)


def _quantities(given: BackCalculation, shares: Sequence[Any]) -> dict[str, Any]:
    groups, cases, deaths = given.groups, given.cases, given.deaths
    people = [group.population or 1 for group in groups]
    infected = [corrected(share, group) * n for share, group, n in zip(shares, groups, people, strict=True)]
    infections = sum(infected)
    found = {"prevalence": infections / sum(people)}
    if groups[0].population is None:
        return found
    found["infections"] = infections
    if cases:
        found |= {"case_undercount": infections / cases, "share_of_cases_reported": cases / infections}
    if groups[0].ifr:
        found["true_deaths"] = dead = sum(n * group.ifr for n, group in zip(infected, groups, strict=True))
        if deaths:
            found |= {"death_undercount": dead / deaths, "share_of_deaths_reported": deaths / dead}
    if deaths is not None:
        found["ifr_on_reported_deaths"] = deaths / infections
        found |= {f"ifr_at_undercount_{u:g}": u * deaths / infections for u in given.death_undercount}
    return found
