"""The prior, as a map from standard normal numbers to parameters. It alone fixes the parameters' order."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from ..schemas.priors import arguments
from .graph import Node, evaluate, in_order
from .system import System


class Prior:
    def __init__(self, system: System) -> None:
        self.start = system.inputs.start
        self.dist: dict[str, str] = {}
        self.arguments: dict[str, dict[str, Node]] = {}
        self.declared = system.parameters
        while missing := [name for name in system.parameters if name not in self.dist]:
            for name in missing:  # a prior's arguments may bring in more parameters
                definition = system.parameters[name]
                self.dist[name] = definition.value.dist
                self.arguments[name] = {
                    field: system.now.single(formula, f"{definition.key}.{field}")
                    for field, formula in arguments(definition.value).items()
                }
        self.names = sorted(self.dist, key=system.definitions.position)
        self.dates = [name for name in self.names if system.definitions.is_date(name)]
        parents = {
            name: [x for x in in_order(given.values()) if x.operation == "input"]
            for name, given in self.arguments.items()
        }
        inputs = [system.graph.input(name) for name in self.names]
        self._parents_first = [node.value for node in in_order(inputs, lambda node: parents[node.value])]

    def transform(self, z: np.ndarray, known: Mapping[str, np.ndarray] | None = None) -> np.ndarray:
        """The parameters that lie at the same quantiles of their priors as z does of the standard normal.

        Those that are `known` take these values instead.
        """
        columns = dict(zip(self.names, np.asarray(z, dtype=float).T, strict=True))
        with np.errstate(all="ignore"):
            for name in self._parents_first:
                if known and name in known:
                    columns[name] = known[name]
                else:
                    columns[name] = quantile(self.dist[name], columns[name], **self._given(name, columns))
        return np.array(list(columns.values())).T.reshape(np.shape(z))

    def log_density(self, theta: np.ndarray) -> np.ndarray:
        return self.log_densities(theta).sum(axis=1)

    def log_densities(self, theta: np.ndarray) -> np.ndarray:
        """Each parameter's own, given its parents."""
        columns = dict(zip(self.names, theta.T, strict=True))
        each = [distribution(self.dist[x], **self._given(x, columns)).logpdf(columns[x]) for x in self.names]
        return np.array(each).T.reshape(theta.shape)

    def limits(self, name: str) -> dict[str, float]:
        """The `low` and `high` at which the user cut this prior off."""
        given = self.arguments[name]
        return {side: given[side].value for side in ("low", "high") if side in given and given[side].known}

    def describe(self) -> dict[str, str]:
        return {name: self._describe(name) for name in self.names}

    def show(self, name: str, value: float) -> str:
        if name in self.dates and abs(value) < 1e5:
            return str(self.start + dt.timedelta(days=int(np.floor(value))))
        return f"{value:.6g}"

    def _describe(self, name: str) -> str:
        written = arguments(self.declared[name].value)
        parts = []
        for field, node in self.arguments[name].items():
            a_place = field in ("low", "high", "mean", "median")
            parts.append(
                f"{field} {self.show(name if a_place else '', node.value) if node.known else written[field]}"
            )
        return f"{self.dist[name].replace('_', ' ')}: {', '.join(parts)}"

    def _given(self, name: str, columns: dict[str, np.ndarray]) -> dict[str, Any]:
        return {
            field: node.value if node.known else evaluate([node], columns)[0]
            for field, node in self.arguments[name].items()
        }


def quantile(dist: str, z: np.ndarray, **x: Any) -> np.ndarray:
    """Written out, since SciPy's own take longer to call than the model takes to solve."""
    match dist:
        case "uniform":
            return np.where(x["low"] < x["high"], x["low"] + (x["high"] - x["low"]) * special.ndtr(z), np.nan)
        case "log_uniform":
            return x["low"] * (x["high"] / x["low"]) ** special.ndtr(z)
        case "normal":
            return x["mean"] + x["sd"] * z
        case "half_normal":
            return -x["sd"] * special.ndtri(special.ndtr(-z) / 2)
        case "truncated_normal":
            a, b = _standard_limits(x)
            # Each tail is worked out from its own side, where small probabilities keep their digits.
            mass = np.where(a > 0, special.ndtr(-a) - special.ndtr(-b), special.ndtr(b) - special.ndtr(a))
            below, above = (
                special.ndtr(a) + special.ndtr(z) * mass,
                special.ndtr(-b) + special.ndtr(-z) * mass,
            )
            return x["mean"] + x["sd"] * np.where(below < above, special.ndtri(below), -special.ndtri(above))
        case "lognormal":
            median, sigma = _log_scale(x)
            return median * np.exp(sigma * z)
        case "beta":
            return special.betaincinv(x["a"], x["b"], special.ndtr(z))
        case "gamma":
            tail = special.ndtr(-np.abs(z))
            lower, upper = special.gammaincinv(x["shape"], tail), special.gammainccinv(x["shape"], tail)
            return np.where(z < 0, lower, upper) / x["rate"]
    return -special.log_ndtr(-z) * (x["mean"] if "mean" in x else 1 / x["rate"])


def distribution(dist: str, **x: Any) -> Any:
    from scipy import stats

    match dist:
        case "uniform":
            return stats.uniform(x["low"], x["high"] - x["low"])
        case "log_uniform":
            return stats.loguniform(x["low"], x["high"])
        case "normal":
            return stats.norm(x["mean"], x["sd"])
        case "half_normal":
            return stats.halfnorm(scale=x["sd"])
        case "truncated_normal":
            return stats.truncnorm(*_standard_limits(x), x["mean"], x["sd"])
        case "lognormal":
            median, sigma = _log_scale(x)
            return stats.lognorm(sigma, scale=median)
        case "beta":
            return stats.beta(x["a"], x["b"])
        case "gamma":
            return stats.gamma(x["shape"], scale=1 / x["rate"])
    return stats.expon(scale=x["mean"] if "mean" in x else 1 / x["rate"])


def _standard_limits(x: dict[str, Any]) -> tuple[Any, Any]:
    return (x.get("low", -np.inf) - x["mean"]) / x["sd"], (x.get("high", np.inf) - x["mean"]) / x["sd"]


def _log_scale(x: dict[str, Any]) -> tuple[Any, Any]:
    """A lognormal's median, and the sd of its logarithm."""
    if "median" in x:
        return x["median"], x["sigma"]
    variance = np.log1p((x["sd"] / x["mean"]) ** 2)
    return x["mean"] * np.exp(-variance / 2), np.sqrt(variance)
