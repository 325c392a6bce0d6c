"""The shapes of curves, as nodes."""

import itertools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..schemas import curves as forms
from ..schemas import limits
from ..schemas.definitions import curve_times, curve_values, members
from ..schemas.errors import Fault, InputError
from . import functions as f
from .graph import Node

if TYPE_CHECKING:
    from .scope import Scope

# To the scale on which values are joined up, and back.
LINKS: dict[str, tuple[Callable[[Node], Node], Callable[[Node], Node]]] = {
    "identity": (lambda x: x, lambda x: x),
    "log": (f.log, f.exp),
    "logit": (f.logit, f.logistic),
}


def curve(scope: "Scope", name: str, form: Any) -> list[Node]:
    from .scope import by_band

    def of(shape: Callable[..., Node], *formulas: Any) -> list[Node]:
        return by_band(shape, *map(scope.value, formulas))

    t, day, key = scope.t, scope.system.day, f"curves.{name}"
    match form:
        case forms.Constant():
            return scope.value(form.value)
        case forms.Column():
            return [scope.graph.known(scope.system.inputs.columns[name])]
        case forms.Tanh():
            return of(lambda *x: tanh(t, *x), form.first, form.last, form.midpoint, form.width)
        case forms.Decay():
            return of(lambda *x: decay(t, *x), form.first, form.last, form.start, form.timescale)
    times = _times(scope, form, key)
    if isinstance(form, forms.Steps):
        return of(lambda *values: steps(day, times, values), *curve_values(form)[: len(times) + 1])
    forward, back = LINKS[form.link]
    if isinstance(form, forms.RandomWalk):

        def walk(first: Node, scale: Node, *moves: Node) -> Node:
            levels = itertools.accumulate((scale * move for move in moves), initial=forward(first))
            return steps(day, times, [back(level) for level in levels])

        return of(walk, form.first, form.scale, *members(form.steps, len(times)))

    def through(*values: Node) -> Node:
        linked = [forward(value) for value in values]
        return back(
            linear(t, times, linked)
            if isinstance(form, forms.Linear)
            else spline(t, times, linked, form.ends)
        )

    return of(through, *curve_values(form))


def tanh(t: Node, first: Node, last: Node, midpoint: Node, width: Node) -> Node:
    return last + (first - last) / (f.exp((t - midpoint) * (2 / width)) + 1)


def decay(t: Node, first: Node, last: Node, start: Node, timescale: Node) -> Node:
    return last + (first - last) * f.exp(f.maximum(t - start, 0) * (-1 / timescale))


def steps(day: Node, times: Sequence[Node], values: Sequence[Node]) -> Node:
    """Each window's value, weighted by the share of the day that lies in it."""
    graph = day.graph
    after = [graph.one, *(f.clip(day + 1 - time, 0, 1) for time in times), graph.zero]
    return graph.sum(value * (after[k] - after[k + 1]) for k, value in enumerate(values))


def linear(t: Node, times: Sequence[Node], values: Sequence[Node]) -> Node:
    along = [f.clip((t - a) / (b - a), 0, 1) for a, b in itertools.pairwise(times)]
    return values[0] + t.graph.sum((values[k + 1] - values[k]) * share for k, share in enumerate(along))


def spline(t: Node, times: Sequence[Node], values: Sequence[Node], ends: str) -> Node:
    """A cubic spline is linear in its values, so each value has a fixed weight at each time."""
    from scipy.interpolate import CubicSpline

    graph, knots = t.graph, [time.value for time in times]
    pieces = CubicSpline(knots, np.eye(len(knots)), bc_type=ends).c  # on (power, piece, value)
    result = values[0]
    for k, (left, right) in enumerate(itertools.pairwise(knots)):
        x = f.clip(t - left, 0, right - left)
        a, b, c = (
            graph.sum(weight * value for weight, value in zip(row, values, strict=True))
            for row in pieces[:3, k]
        )
        result = result + a * (x * x * x) + b * (x * x) + c * x
    return result


def _times(scope: "Scope", form: Any, key: str) -> list[Node]:
    system = scope.system
    if isinstance(form, forms.RandomWalk) and form.at is None:
        start = form.every if form.start is None else system.number(form.start, f"{key}.start")
        end = system.fit_days - 1 if form.end is None else system.number(form.end, f"{key}.end")
        count = max(int((end - start) // form.every) + 1, 0)
        if count > limits.PARAMETERS:
            message = f"the walk has {count:,} steps, and the limit is {limits.PARAMETERS:,}"
            raise InputError(Fault("E106", message, key, "Raise `every`."))
        return [scope.graph.known(start + k * form.every) for k in range(count)]
    if form.at is None:
        return [scope.graph.known(time) for time in np.linspace(0, system.days - 1, form.count)]
    times = [scope.single(time, f"{key}.at") for time in curve_times(form)]
    for earlier, later in itertools.pairwise(times):
        system.require(later - earlier, Fault("E304", "the change dates are out of order", f"{key}.at"))
    if getattr(form, "end", None) is None:
        return times
    end = system.number(form.end, f"{key}.end")
    return list(itertools.takewhile(lambda time: not time.known or time.value <= end, times))
