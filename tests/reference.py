"""A plain NumPy evaluator of a declared model. It shares the formula parser with the engine, and no more."""

import numpy as np

from episweep.schemas.formula import Call, Name, parse

FUNCTIONS = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
    "exp": np.exp, "log": np.log, "sqrt": np.sqrt, "tanh": np.tanh, "sin": np.sin, "cos": np.cos,
    "abs": np.abs, "min": np.minimum, "max": np.maximum, "sum": np.sum, "clip": np.clip,
    "logistic": lambda x: 1 / (1 + np.exp(-x)),
}  # fmt: skip


class Reference:
    def __init__(self, scenario, inputs, parameters):
        self.scenario, self.model, self.inputs, self.parameters = scenario, scenario.model, inputs, parameters
        self.population = inputs.population

    def value(self, formula, t, state):
        if isinstance(formula, list):
            return np.array([self.value(x, t, state) for x in formula])
        tree = formula if isinstance(formula, Call | Name) else parse(formula)
        if isinstance(tree, Name):
            return self.name(tree.name, t, state)
        if not isinstance(tree, Call):
            return tree
        values = [self.value(argument, t, state) for argument in tree.arguments]
        if tree.function == "contact":
            return sum(self.inputs.contacts.values()) @ (values[0] / self.population)
        return FUNCTIONS[tree.function](*values)

    def name(self, name, t, state):
        if name in state:
            return state[name].sum(axis=0)
        if name in self.scenario.curves:
            curve = self.scenario.curves[name]
            a, b, middle, width = (
                self.value(x, t, state) for x in (curve.first, curve.last, curve.midpoint, curve.width)
            )
            return (a + b) / 2 - (a - b) / 2 * np.tanh((t - middle) / width)
        known = {"t": t, "N": self.population.sum(), **self.parameters}
        return (
            known[name]
            if name in known
            else self.value((self.model.constants | self.model.derived)[name], t, state)
        )

    def people(self, formula, t, state):
        value = self.value(formula, t, state)
        return value if np.ndim(value) else value * self.population / self.population.sum()

    def slopes(self, t, state):
        """Each compartment's change on (stage, band), and each flow's people per day."""
        change = {name: np.zeros_like(people) for name, people in state.items()}
        for name, flow in self.model.flows.items():
            leaving = 0 if flow.amount is None else self.people(flow.amount, t, state)
            for source in flow.sources:
                out = flow.stages * self.value(flow.rate, t, state) * state[source]
                change[source] -= out
                if flow.stages > 1:
                    change[source][1:] += out[:-1]
                leaving = leaving + (out[-1] if flow.stages > 1 else out.sum(axis=0))
            shares = {x: self.value(share, t, state) for x, share in flow.targets.items() if share != "rest"}
            for target in flow.targets:
                change[target][0] += leaving * shares.get(target, 1 - sum(shares.values()))
            change[f"total_{name}"][0] += leaving
        return change

    def initial(self):
        bands = len(self.population)
        state = {name: np.zeros((self.model.stages(name), bands)) for name in self.model.compartments}
        given = {x: self.people(value, 0, {}) for x, value in self.model.initial.items() if value != "rest"}
        for name in self.model.initial:
            state[name][0] = given.get(name, self.population - sum(given.values()))
        return state | {f"total_{name}": np.zeros((1, bands)) for name in self.model.flows}

    def solve(self):
        """Compartments at each day's end, and flows' running totals as total_NAME, on (day, band)."""
        state, h, days = self.initial(), 1 / self.model.steps_per_day, []

        def moved(by, slope):
            return {name: state[name] + by * slope[name] for name in state}

        for day in range(self.inputs.days):
            for t in day + h * np.arange(self.model.steps_per_day):
                if self.model.kind == "daily":
                    state = moved(1, self.slopes(t + 0.5, state))
                    continue
                a = self.slopes(t, state)
                b = self.slopes(t + h / 2, moved(h / 2, a))
                c = self.slopes(t + h / 2, moved(h / 2, b))
                d = self.slopes(t + h, moved(h, c))
                state = moved(h / 6, {name: a[name] + 2 * b[name] + 2 * c[name] + d[name] for name in state})
            days.append(state)
        return {name: np.array([day[name].sum(axis=0) for day in days]) for name in state}
