"""Faults that show in a scenario's numbers, found from the range that each formula can take."""

import datetime as dt
import itertools
from collections.abc import Iterator

from . import limits
from .causes import with_causes
from .curves import Decay, Linear, Spline, Tanh
from .definitions import Formula, curve_times, standard_outputs, survey_setting
from .errors import Fault
from .model import REST
from .priors import arguments
from .ranges import Ranges
from .scenario import Scenario
from .surveys import CHANCE

POSITIVE = ("sd", "sigma", "a", "b", "shape", "rate", "median", "size", "concentration")


def check_values(
    scenario: Scenario, start: dt.date | None = None, days: int | None = None, population: float | None = None
) -> list[Fault]:
    """What depends on the period or the population is checked once those are known."""
    period = scenario.period
    start = start or period.start
    if days is None and start and period.end:
        days = (period.end - start).days + 1
    if population is None and not isinstance(scenario.region.population, dict):
        population = scenario.region.population
    ranges = Ranges(scenario, start, days, population)
    checks = (_sizes, _priors, _flows, _initial, _curves, _observations, _surveys)
    return [with_causes(fault, scenario) for check in checks for fault in check(scenario, ranges)]


def _negative(ranges: Ranges, formula: Formula | list[Formula]) -> bool:
    return any(low < 0 and high <= 0 for low, high in ranges.by_band(formula))


def _not_positive(ranges: Ranges, formula: Formula) -> bool:
    return any(high <= 0 for _, high in ranges.by_band(formula))


def _sizes(scenario: Scenario, ranges: Ranges) -> Iterator[Fault]:
    model = scenario.model
    states = model.bands * sum(map(model.stages, model.compartments))
    if states > limits.STATES:
        message = f"the model has {states:,} states, and the limit is {limits.STATES:,}"
        yield Fault("E106", message, "model", "States are compartments x stages x age bands.")
    if len(scenario.priors) > limits.PARAMETERS:
        yield Fault("E106", f"there are more than {limits.PARAMETERS:,} priors", "priors", "Pin some.")
    for section in ("constants", "initial"):
        for name, value in getattr(model, section).items():
            if isinstance(value, list) and len(value) != model.bands:
                message = f"{len(value)} values are listed for {model.bands} age band(s)"
                yield Fault(
                    "E305", message, f"model.{section}.{name}", "Give one for each of model.age_bands."
                )
    if model.kind == "daily" and model.steps_per_day > 1:
        yield Fault("E203", "a daily model takes one step a day", "model.steps_per_day", "Use kind: ode.")


def _priors(scenario: Scenario, ranges: Ranges) -> Iterator[Fault]:
    definitions = ranges.definitions
    for name, definition in [*definitions.names.items(), *definitions.families.items()]:
        if definition.kind != "parameter":
            continue
        prior, key = definition.value, definition.key
        given = arguments(prior)
        if "low" in given and "high" in given and ranges.at_least(given["low"], given["high"]):
            hint = "low must be below high. To give it one value, pin it under fix."
            if key.endswith("_k") and name in definitions.names:
                yield Fault(
                    "E301", f"its neighbours leave no room for {name}", key, f"Give {name} its own prior."
                )
            else:
                yield Fault("E301", f"the range from {given['low']} to {given['high']} is empty", key, hint)
        positive = {"log_uniform": ["low"], "lognormal": ["mean"], "exponential": ["mean"]}.get(
            prior.dist, []
        )
        for field in given.keys() & {*POSITIVE, *positive}:
            if _not_positive(ranges, given[field]):
                yield Fault("E301", f"{field} is {given[field]}", f"{key}.{field}", "It must be above 0.")


def _flows(scenario: Scenario, ranges: Ranges) -> Iterator[Fault]:
    staged: dict[str, str] = {}
    for name, flow in scenario.model.flows.items():
        key = f"model.flows.{name}"
        field = "amount" if flow.rate is None else "rate"
        if _negative(ranges, speed := getattr(flow, field)):
            hint = "To move people the other way, swap from and to."
            yield Fault("E302", f"the {field} '{speed}' is negative", f"{key}.{field}", hint)
        shares = [share for share in flow.targets.values() if share != REST]
        for band in zip(*map(ranges.by_band, shares), strict=True):
            low, high = (sum(ends) for ends in zip(*band, strict=True))
            if any(most < 0 for _, most in band):
                yield Fault(
                    "E303", "a branch's fraction is negative", f"{key}.to", "Each lies between 0 and 1."
                )
            elif low > 1 + 1e-6 or (high < 1 - 1e-6 and len(shares) == len(flow.targets)):
                total = f"{low:.6g}" if low == high else f"between {low:.6g} and {high:.6g}"
                hint = "They must sum to 1. Write `rest` for one, to take what the others leave."
                yield Fault("E303", f"the branches' fractions sum to {total}", f"{key}.to", hint)
            else:
                continue
            break
        for source in flow.sources if flow.stages > 1 else []:
            if staged.setdefault(source, name) != name:
                message = f"the stay in {source} already has its stages from '{staged[source]}'"
                yield Fault("E205", message, f"{key}.stages", "Give stages once, and branch with `to`.")


def _initial(scenario: Scenario, ranges: Ranges) -> Iterator[Fault]:
    initial = scenario.model.initial
    for name in [name for name, value in initial.items() if value == REST][1:]:
        yield Fault("E205", "two compartments take the rest", f"model.initial.{name}", "Give one a number.")
    for name, value in initial.items():
        if value != REST and _negative(ranges, value):
            yield Fault(
                "E302", "the initial number is negative", f"model.initial.{name}", "It must be 0 or more."
            )


def _curves(scenario: Scenario, ranges: Ranges) -> Iterator[Fault]:
    for name, curve in scenario.curves.items():
        for earlier, later in itertools.pairwise(curve_times(curve)):
            (a, b), (c, d) = ranges.of(earlier), ranges.of(later)
            same = a == d and isinstance(curve, Linear | Spline)
            # Priors without ends cannot be kept apart, so their draws are ordered instead.
            if same or (b > c + 1e-9 and ranges.cut_off(earlier) and ranges.cut_off(later)):
                pair = f"{ranges.show(earlier)} and {ranges.show(later)}"
                message = f"the change dates {pair} overlap or are out of order"
                yield Fault("E304", message, f"curves.{name}.at", "Each must end before the next begins.")
        field = "width" if isinstance(curve, Tanh) else "timescale" if isinstance(curve, Decay) else ""
        if field and _not_positive(ranges, getattr(curve, field)):
            yield Fault(
                "E203", f"the {field} is not above 0", f"curves.{name}.{field}", "It is a number of days."
            )


def _observations(scenario: Scenario, ranges: Ranges) -> Iterator[Fault]:
    delays = {f"model.delays.{name}": delay for name, delay in scenario.model.delays.items()}
    for name, observation in scenario.observations.items():
        key = f"observations.{name}"
        if observation.delay:
            delays[f"{key}.delay"] = observation.delay
        expected = observation.expected
        is_count = observation.likelihood and observation.likelihood.dist != "normal"
        if ranges.divides_by_zero(expected) or (is_count and _negative(ranges, expected)):
            message = f"the expected count '{expected}' is negative or infinite"
            yield Fault("E203", message, f"{key}.expected", "No data are possible under it.")
        for field, formula in (arguments(observation.likelihood) if observation.likelihood else {}).items():
            if _negative(ranges, formula):
                yield Fault(
                    "E203", f"{field} is negative", f"{key}.likelihood.{field}", "It must be above 0."
                )
    for key, delay in delays.items():
        if any(_not_positive(ranges, x) for part in delay.summands for x in (part.mean, part.sd)):
            yield Fault("E203", "a delay's mean and sd must be above 0", key, "For a fixed delay, use lag().")


def _surveys(scenario: Scenario, ranges: Ranges) -> Iterator[Fault]:
    for name, survey in scenario.surveys.items():
        key = f"surveys.{name}"
        if "infections" not in standard_outputs(scenario):
            hint = "Give a flow `infects: true`, or define model.outputs.infections."
            yield Fault("E307", "the model has no infections to survey", key, hint)
        start, days = ranges.start, ranges.days
        if start and (survey.start < start or (days and (survey.last_day - start).days >= days)):
            period = f"{start} to {start + dt.timedelta(days=days - 1)}" if days else f"from {start}"
            message = (
                f"the survey's dates ({survey.start} to {survey.last_day}) are outside the period ({period})"
            )
            yield Fault("E307", message, key, f"Lengthen the period, or drop the survey with {key}=null.")
        settings = {
            field: ranges.of(formula)
            for field in ("sensitivity", "specificity", "seroconversion", "half_life", "concentration")
            if (formula := survey_setting(scenario, name, field)) is not None
        }
        for field, (low, high) in settings.items():
            if field in ("sensitivity", "specificity") and (low > 1 or high < 0):
                yield Fault(
                    "E307", f"the {field} is not between 0 and 1", f"{key}.{field}", "Write 92% as 0.92."
                )
            elif high < 0 or (high == 0 and field in ("half_life", "concentration")):
                yield Fault("E307", f"{field} is not above 0", f"{key}.{field}", "Check the figure.")
        if settings["sensitivity"][1] + settings["specificity"][1] <= 1:
            yield Fault("E307", CHANCE, key, "Check the two figures against the source.")
