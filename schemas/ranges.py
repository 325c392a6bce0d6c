"""The lowest and highest value that a formula can take, by interval arithmetic. Unknown means any."""

import datetime as dt
import math

from .curves import Constant, Decay, Linear, Steps, Tanh
from .definitions import Definition, Definitions, Formula, curve_values
from .formula import Call, Name, Tree, label, parse
from .scenario import Scenario

Range = tuple[float, float]
ANY: Range = (-math.inf, math.inf)
NOT_NEGATIVE: Range = (0.0, math.inf)


class Ranges:
    def __init__(
        self, scenario: Scenario, start: dt.date | None, days: int | None, population: float | None
    ) -> None:
        self.definitions, self.bands = Definitions(scenario), scenario.model.bands
        self.start, self.days = start, days
        self._found: dict[tuple[str, int], Range] = {}
        fit_until = scenario.period.fit_until
        fit_days = min((fit_until - start).days + 1, days or math.inf) if start and fit_until else days
        known = {"N": population, "days": days, "fit_days": fit_days}
        self._built_ins = {name: (x, x) if x else NOT_NEGATIVE for name, x in known.items()}
        self._built_ins |= {
            "t": NOT_NEGATIVE,
            "day": NOT_NEGATIVE,
            "population": NOT_NEGATIVE,
            "age_share": (0, 1),
        }

    def of(self, formula: Formula | list[Formula], band: int = 0) -> Range:
        if isinstance(formula, list):
            return self.of(formula[band]) if band < len(formula) else ANY
        return self._tree(parse(formula), band, 0)

    def by_band(self, formula: Formula | list[Formula]) -> list[Range]:
        return [self.of(formula, band) for band in range(self.bands)]

    def at_least(self, a: Formula, b: Formula) -> bool:
        """Whether a is certainly not below b."""
        first, second = parse(a), parse(b)
        if isinstance(first, dt.date) and isinstance(second, dt.date):
            return first >= second
        return self.of(a)[0] >= self.of(b)[1]

    def divides_by_zero(self, formula: Formula) -> bool:
        tree = parse(formula)
        if not isinstance(tree, Call) or tree.function != "/":
            return False
        return self._tree(tree.arguments[1], 0, 0) == (0, 0)

    def cut_off(self, formula: Formula) -> bool:
        """Whether a formula is a fixed value, or a parameter with a range of its own."""
        low, high = self.of(formula)
        prior = getattr(self.definitions.get(str(formula)), "value", None)
        ends = [self.of(x) for side in ("low", "high") if (x := getattr(prior, side, None)) is not None]
        return low == high or (len(ends) == 2 and all(a == b for a, b in ends))

    def show(self, formula: Formula) -> str:
        low, high = self.of(formula)
        if not isinstance(parse(formula), Name):
            return str(formula)
        return f"{formula} (day {low:g})" if low == high else f"{formula} (days {low:g} to {high:g})"

    def _tree(self, tree: Tree, band: int, depth: int) -> Range:
        if depth > 200:  # a definition this deep is refused by itself
            return ANY
        if isinstance(tree, Name):
            if (tree.name, band) not in self._found:
                self._found[tree.name, band] = ANY  # in case it depends on itself
                definition = self.definitions.get(tree.name)
                found = (
                    self._defined(definition, band, depth + 1)
                    if definition
                    else self._built_ins.get(tree.name, ANY)
                )
                self._found[tree.name, band] = found
            return self._found[tree.name, band]
        if isinstance(tree, Call):
            if tree.function == "default":
                given = getattr(self.definitions.get(label(tree)), "value", None) is not None
                return self._tree(tree.arguments[0 if given else 1], band, depth + 1)
            if tree.function == "sum":
                parts = [self._tree(tree.arguments[0], k, depth + 1) for k in range(self.bands)]
                return NOT_NEGATIVE if min(parts)[0] >= 0 else ANY
            low, high = _apply(tree.function, [self._tree(x, band, depth + 1) for x in tree.arguments])
            return ANY if math.isnan(low) or math.isnan(high) else (low, high)
        if isinstance(tree, dt.date):
            return ((tree - self.start).days,) * 2 if self.start else ANY
        return tree, tree

    def _defined(self, definition: Definition, band: int, depth: int) -> Range:
        def of(formula: Formula) -> Range:
            return self._tree(parse(formula), band, depth)

        kind, value = definition.kind, definition.value
        if kind in ("compartment", "flow"):
            return NOT_NEGATIVE
        if kind == "parameter":
            natural = {"normal": ANY, "truncated_normal": ANY, "beta": (0, 1)}.get(value.dist, NOT_NEGATIVE)
            low, high = (getattr(value, side, None) for side in ("low", "high"))
            found = natural[0] if low is None else of(low)[0], natural[1] if high is None else of(high)[1]
            return found if found[0] <= found[1] else ANY
        if kind == "curve":
            if isinstance(value, Steps | Linear):
                ends = [of(x) for x in curve_values(value)]
            elif isinstance(value, Tanh | Decay):
                ends = [of(value.first), of(value.last)]
            else:
                ends = [of(value.value) if isinstance(value, Constant) else ANY]
            return min(low for low, _ in ends), max(high for _, high in ends)
        if isinstance(value, list):
            return of(value[band]) if band < len(value) else ANY
        return ANY if value is None else of(value)


def _apply(function: str, x: list[Range]) -> Range:
    match function:
        case "+":
            return x[0][0] + x[1][0], x[0][1] + x[1][1]
        case "-":
            return x[0][0] - x[1][1], x[0][1] - x[1][0]
        case "*":
            products = [a * b if a and b else 0.0 for a in x[0] for b in x[1]]
            return min(products), max(products)
        case "/":
            low, high = x[1]
            if low < 0 <= high or high == 0:
                return ANY
            if low == high:
                return min(x[0][0] / low, x[0][1] / low), max(x[0][0] / low, x[0][1] / low)
            return _apply("*", [x[0], (1 / high, 1 / low if low else math.inf)])
        case "min":
            return min(x[0][0], x[1][0]), min(x[0][1], x[1][1])
        case "max":
            return max(x[0][0], x[1][0]), max(x[0][1], x[1][1])
        case "contact" | "before" | "into" | "out_of" | "^":
            return NOT_NEGATIVE if x[0][0] >= 0 else ANY
        case "exp" | "sqrt" | "abs":
            return NOT_NEGATIVE
        case "logistic" | "<" | "<=" | ">" | ">=":
            return 0, 1
    return ANY
