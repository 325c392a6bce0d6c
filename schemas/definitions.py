"""What each name in a scenario stands for, and where each formula stands."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .base import Section
from .changes import TRANSMISSION
from .curves import Linear, RandomWalk, Spline, Steps
from .formula import parse
from .model import REST, Delay
from .priors import Normal, Uniform, arguments

if TYPE_CHECKING:
    from .scenario import Scenario

Formula = float | str

# Names that every scenario has, unless it defines them itself.
FIXED_BUILT_INS = ("N", "population", "age_share", "days", "fit_days")
CLOCK_BUILT_INS = ("t", "day")
SURVEY_SETTINGS = ("sensitivity", "specificity", "seroconversion", "half_life", "concentration")
CURVE_SETTINGS = ("value", "first", "last", "midpoint", "width", "timescale", "start", "end", "scale")
WEEKDAY_PRIOR = Normal(dist="normal", mean=0, sd=0.3)
STEP_PRIOR = Normal(dist="normal", mean=0, sd=1)


@dataclass(frozen=True)
class Definition:
    kind: str  # compartment, flow, constant, derived, curve, assumption, parameter or pinned
    key: str
    value: Any = None


@dataclass(frozen=True)
class Use:
    """A formula in its place. The scope says what it may depend on.

    fixed: numbers alone. draw: parameters too. curve: time too. flow: the compartments too.
    day: the day's totals too. likelihood: `expected` too. output: `rt` too. data: reported counts alone.
    """

    key: str
    formula: Formula
    scope: str


def members(values: list[Formula] | str, count: int) -> list[Formula]:
    """A list as it is, or `beta_k` written out as beta1, beta2, ..."""
    return values if isinstance(values, list) else [f"{values[:-2]}{k + 1}" for k in range(count)]


def curve_values(curve: Steps | Linear | Spline) -> list[Formula]:
    return members(curve.values, curve.count)


def curve_times(curve: Any) -> list[Formula]:
    """A curve's change dates or nodes, where it lists them."""
    if not getattr(curve, "at", None):
        return []
    if isinstance(curve.at, list):
        return curve.at
    return members(curve.at, curve.count - isinstance(curve, Steps))


class Definitions:
    def __init__(self, scenario: "Scenario") -> None:
        self.scenario = scenario
        self.names: dict[str, Definition] = {}
        self.repeated: list[tuple[str, Definition]] = []
        self.families: dict[str, Definition] = {}  # by stem: "beta" for beta_k
        model = scenario.model
        for name in model.compartments:
            self.define(name, "compartment", "model.compartments")
        for kind, key, entries in (
            ("flow", "model.flows", model.flows),
            ("constant", "model.constants", model.constants),
            ("derived", "model.derived", model.derived),
            ("curve", "curves", scenario.curves),
        ):
            for name, value in entries.items():
                self.define(name, kind, f"{key}.{name}", value)
        for name, assumed in scenario.assumptions.items():
            kind = "parameter" if isinstance(assumed, Section) else "assumption"
            self.define(name, kind, f"assumptions.{name}", assumed)
        for name, prior in scenario.priors.items():
            self.define(name, "parameter", f"priors.{name}", prior)
        self._define_families()
        self._define_settings()
        for name, value in scenario.fix.items():
            if name in self.names and self.names[name].kind == "parameter":
                del self.names[name]
            self.define(name, "pinned", f"fix.{name}", value)

    def define(self, name: str, kind: str, key: str, value: Any = None) -> None:
        if name in self.names:
            self.repeated.append((name, Definition(kind, key, value)))
        else:
            self.names[name] = Definition(kind, key, value)

    def get(self, name: str) -> Definition | None:
        """A name's own definition, or else its family's."""
        return self.names.get(name) or self.families.get(self.stem(name))

    def stem(self, name: str) -> str:
        """The family that a numbered name belongs to, or nothing."""
        return next((stem for stem in self.stems if re.fullmatch(rf"{stem}[1-9]\d*", name)), "")

    def position(self, name: str) -> tuple[int, int]:
        """Parameters are listed as their priors are written, with a family's members together."""
        stem, written = self.stem(name), [*self.scenario.priors, *self.scenario.assumptions, *self.names]
        together = [k for k, x in enumerate(written) if stem and (x == f"{stem}_k" or self.stem(x) == stem)]
        if stem:
            return min(together, default=len(written) + self.stems.index(stem)), int(name[len(stem) :])
        return written.index(name), 0

    def changes(self, name: str) -> list[str]:
        """The entries of `changes` that multiply a name."""
        flow = self.scenario.model.flows.get(name)
        names = [name, TRANSMISSION] if flow and flow.infects and not self.get(TRANSMISSION) else [name]
        return [key for key, change in self.scenario.changes.items() if (change.of or key) in names]

    def is_date(self, name: str) -> bool:
        """Whether a parameter is a time, to be shown as a date."""
        for curve in self.scenario.curves.values():
            if name in (getattr(curve, "midpoint", None), getattr(curve, "start", None), *curve_times(curve)):
                return True
        prior = getattr(self.get(name), "value", None)
        places = [getattr(prior, field, None) or 0 for field in ("low", "high", "mean")]
        return any(isinstance(parse(place), dt.date) for place in places)

    def _define_families(self) -> None:
        self.stems: list[str] = []
        for name, curve in self.scenario.curves.items():
            for field in ("values", "at", "steps"):
                family = getattr(curve, field, None)
                if not isinstance(family, str):
                    continue
                self.stems.append(family[:-2])
                if family in self.scenario.priors:
                    self.names.pop(family, None)
                    prior = self.scenario.priors[family]
                    self.families[family[:-2]] = Definition("parameter", f"priors.{family}", prior)
                    if field == "at" and isinstance(prior, Uniform):
                        self._share_out(prior, [str(member) for member in curve_times(curve)], family)
                elif field == "steps":
                    self.families[family[:-2]] = Definition("parameter", f"curves.{name}.steps", STEP_PRIOR)

    def _share_out(self, prior: Uniform, names: list[str], family: str) -> None:
        """Change dates with no prior of their own take equal parts of the range their neighbours leave."""
        own = [k for k, name in enumerate(names) if name in self.names]
        for left, right in zip([-1, *own], [*own, len(names)], strict=True):
            low, high = prior.low, prior.high
            if left >= 0 and (edge := getattr(self.names[names[left]].value, "high", None)) is not None:
                low = f"max({low}, {edge})"
            if (
                right < len(names)
                and (edge := getattr(self.names[names[right]].value, "low", None)) is not None
            ):
                high = f"min({high}, {edge})"
            parts = right - left - 1
            cuts = [f"({low}) + (({high}) - ({low})) * {k} / {parts}" for k in range(parts + 1)]
            for k in range(parts):
                share = Uniform(dist="uniform", low=cuts[k], high=cuts[k + 1])
                self.define(names[left + 1 + k], "parameter", f"priors.{family}", share)

    def _define_settings(self) -> None:
        """The parameters that a day-of-week effect, or a prior inside a survey, brings with it."""
        for name, observation in self.scenario.observations.items():
            if observation.weekday:
                family, key = f"{name}_weekday_k", f"observations.{name}.weekday"
                self.stems.append(family[:-2])
                default = Definition("parameter", key, WEEKDAY_PRIOR)
                self.families[family[:-2]] = self.names.pop(family, default)
        for name, survey in self.scenario.surveys.items():
            for field in SURVEY_SETTINGS:
                if isinstance(prior := getattr(survey, field), Section):
                    self.define(f"{name}_{field}", "parameter", f"surveys.{name}.{field}", prior)


def survey_setting(scenario: "Scenario", name: str, field: str) -> Formula | None:
    value = getattr(scenario.surveys[name], field)
    return f"{name}_{field}" if isinstance(value, Section) else value


def uses_in(definition: Definition) -> Iterator[Use]:
    """The formulas that a definition is made of. A derived name takes the scope of wherever it is used."""
    kind, key, value = definition.kind, definition.key, definition.value
    if kind == "parameter":
        yield from (Use(f"{key}.{name}", formula, "draw") for name, formula in arguments(value).items())
    elif kind == "curve":
        for field in CURVE_SETTINGS:
            if (formula := getattr(value, field, None)) is not None:
                fixed = isinstance(value, RandomWalk | Steps) and field in ("start", "end")
                yield Use(f"{key}.{field}", formula, "fixed" if fixed else "curve")
        if isinstance(value, Steps | Linear | Spline):
            yield from (Use(f"{key}.values", formula, "curve") for formula in curve_values(value))
        scope = "fixed" if isinstance(value, Spline) else "draw"
        yield from (Use(f"{key}.at", formula, scope) for formula in curve_times(value))
    elif kind == "flow":
        field = "amount" if value.rate is None else "rate"
        yield Use(f"{key}.{field}", getattr(value, field), "flow")
        for target, share in value.targets.items():
            if share != REST:
                yield Use(f"{key}.to.{target}", share, "flow")
    elif kind != "compartment" and value is not None:
        scope = "any" if kind == "derived" else "draw"
        yield from (Use(key, formula, scope) for formula in (value if isinstance(value, list) else [value]))


def delay_uses(key: str, delay: Delay) -> Iterator[Use]:
    for part in delay.summands:
        yield from (Use(f"{key}.mean", part.mean, "draw"), Use(f"{key}.sd", part.sd, "draw"))
    yield from (Use(f"{key}.weights", weight, "draw") for weight in delay.weights or [])


def final_uses(scenario: "Scenario") -> Iterator[Use]:
    """The formulas that define no name."""
    model = scenario.model
    for name, value in model.initial.items():
        for formula in value if isinstance(value, list) else [value]:
            if formula != REST:
                yield Use(f"model.initial.{name}", formula, "draw")
    mixings = {f"model.mixing.{name}": mixing for name, mixing in model.mixing.items()}
    mixings |= {
        f"region.lockdowns.{k}.mixing": x.mixing or {} for k, x in enumerate(scenario.region.lockdowns)
    }
    for key, mixing in mixings.items():
        yield from (Use(f"{key}.{setting}", weight, "curve") for setting, weight in mixing.items())
    yield from (Use(f"changes.{name}.factor", x.factor, "curve") for name, x in scenario.changes.items())
    for name, delay in model.delays.items():
        yield from delay_uses(f"model.delays.{name}", delay)
    if model.noise:
        yield Use("model.noise.concentration", model.noise.concentration, "curve")
    yield from (Use(f"model.outputs.{name}", formula, "output") for name, formula in model.outputs.items())
    for name, estimate in model.estimates.items():
        for field in ("start", "end"):
            if (day := getattr(estimate, field)) is not None:
                yield Use(f"model.estimates.{name}.{field}", day, "fixed")
    for name, observation in scenario.observations.items():
        key = f"observations.{name}"
        yield Use(f"{key}.expected", observation.expected, "day")
        if observation.observed is not None:
            yield Use(f"{key}.observed", observation.observed, "data")
        for field, formula in (arguments(observation.likelihood) if observation.likelihood else {}).items():
            yield Use(f"{key}.likelihood.{field}", formula, "likelihood")
        if observation.delay:
            yield from delay_uses(f"{key}.delay", observation.delay)
    for name in scenario.surveys:
        for field in SURVEY_SETTINGS:
            if (setting := survey_setting(scenario, name, field)) is not None:
                yield Use(f"surveys.{name}.{field}", setting, "draw")


def formulas(scenario: "Scenario") -> Iterator[Use]:
    definitions = Definitions(scenario)
    for definition in [*definitions.names.values(), *definitions.families.values()]:
        yield from uses_in(definition)
    yield from final_uses(scenario)


def standard_outputs(scenario: "Scenario") -> dict[str, Formula | None]:
    """Every daily output. Those with no formula are worked out from the flows and observations."""
    model = scenario.model
    outputs: dict[str, Formula | None] = {}
    if any(flow.infects for flow in model.flows.values()):
        outputs |= dict.fromkeys(["infections", "attack_rate", "rt"])
        if "cases" in scenario.observations:
            outputs["case_undercount"] = None
    if "deaths" in model.flows or "deaths" in model.derived:
        outputs["deaths"] = "deaths"
    if "deaths" in outputs or "deaths" in model.outputs:
        outputs["true_deaths"] = None
    outputs |= dict.fromkeys(f"reported_{name}" for name in scenario.observations)
    return outputs | model.outputs
