import math
import pickle
import platform

import numpy as np
import pytest
from declared import SIR, problem, row, solve
from reference import Reference
from scipy import special

from episweep.models import functions, kernel
from episweep.models.graph import OPERATIONS, Graph
from episweep.models.kernel import Kernel
from episweep.models.program import build_program, interpret
from episweep.models.trajectories import Trajectories


def generated(rng):
    """A model with random compartments, branches, stages, ages, births and rates."""
    bands, names = rng.choice([1, 3]), [f"C{k}" for k in range(rng.integers(3, 6))]
    rates = ["a", "a * b", "wave", "by_age * a", "0.3 * exp(-t / 20)", "0.1 * (1 + sin(t / 3))", "pressure"]
    rates += [
        "sqrt(b) / 9",
        "0.2 * b ^ 1.5",
        "min(a, 0.2 * tanh(t))",
        "logistic(log(b)) / 4",
        "abs(cos(t)) / 5",
    ]
    flows = {
        "infection": {"from": "C0", "to": "C1", "rate": "b * contact(C1 + 0.5 * C2)", "infects": True},
        "births": {"to": "C0", "amount": "0.001 * N"},
        "dying": {"from": names, "rate": 0.001},
    }
    for name in names[1:]:
        first, second = (str(x) for x in rng.choice([x for x in names if x != name], 2, replace=False))
        to = (
            first if rng.random() < 0.5 else {first: str(rng.choice(["by_age", "a", "0.25"])), second: "rest"}
        )
        flows[f"leave_{name}"] = {
            "from": name,
            "to": to,
            "rate": str(rng.choice(rates)),
            "stages": int(rng.integers(1, 3)),
        }
    kind = str(rng.choice(["ode", "ode", "daily"]))
    config = {
        "model": {
            "kind": kind,
            "steps_per_day": 1 if kind == "daily" else int(rng.integers(1, 4)),
            "age_bands": [0, 20, 60][:bands],
            "compartments": names,
            "initial": {"C1": "100 * b", "C2": "7 * by_age", "C0": "rest"},
            "constants": {"by_age": rng.uniform(0.1, 0.9, bands).tolist()},
            "derived": {"pressure": "0.1 + 0.2 * sum(C1) / N"},
            "flows": flows,
            "outputs": {"born": "births", "died": "dying"},
        },
        "curves": {"wave": {"form": "tanh", "first": "a", "last": 0.05, "midpoint": 9, "width": "4 * b"}},
        "priors": {
            "a": {"dist": "uniform", "low": 0.05, "high": 0.4},
            "b": {"dist": "uniform", "low": 0.3, "high": 1},
        },
    }
    contacts = {"home": rng.uniform(0, 0.5, (bands, bands)), "work": rng.uniform(0, 0.3, (bands, bands))}
    return problem(config, days=20, population=rng.uniform(1e4, 1e5, bands), contacts=contacts)


@pytest.mark.parametrize("seed", range(12))
def test_kernel_agrees_with_the_reference_on_generated_models(seed):
    rng = np.random.default_rng(seed)
    made = generated(rng)
    theta = made.prior.transform(rng.standard_normal((11, 2)))  # not a whole number of vectors
    series = Trajectories(made)(theta, rng).series
    for draw in (0, 10):
        expected = Reference(
            made.scenario, made.inputs, dict(zip(made.names, theta[draw], strict=True))
        ).solve()
        for name in made.scenario.model.compartments:
            found = series["compartment", name][:, draw].reshape(expected[name].shape)
            np.testing.assert_allclose(found, expected[name], rtol=1e-10, atol=1e-9)
        for output, flow in (("infections", "infection"), ("born", "births"), ("died", "dying")):
            found = series["output", output][:, draw].cumsum()
            np.testing.assert_allclose(found, expected[f"total_{flow}"].sum(axis=1), rtol=1e-10)


def test_kernel_and_interpreter_agree():
    made = generated(np.random.default_rng(3))
    solver, parameters = Trajectories(made), {"a": np.array([0.1, 0.3]), "b": np.array([0.9, 0.4])}
    np.testing.assert_allclose(
        solver.kernel(parameters, 2)[0], interpret(solver.program, parameters, 2), rtol=1e-9, atol=1e-9
    )


def compiled_function(function, *columns, cpu=None):
    graph = Graph()
    node = function(*(graph.input(str(k)) for k in range(len(columns))))
    inputs = {str(k): column for k, column in enumerate(columns)}
    return Kernel(build_program({}, 1, 1, [], [node]), cpu)(inputs, len(columns[0]))[1][0]


EDGES = np.array([0.0, 1.0, -1.0, 0.5, 2.5, -2.5, 800.0, -800.0, np.inf, -np.inf, np.nan])
NARROW = "x86-64" if platform.machine() in ("x86_64", "AMD64") else "generic"


@pytest.mark.parametrize("cpu", [None, NARROW])
@pytest.mark.parametrize("operation", [name for name in OPERATIONS if name != "where"])
def test_each_operation_matches_numpy_even_at_the_edges(operation, cpu):
    rng = np.random.default_rng(0)
    spread = np.concatenate(
        [rng.normal(0, 100, 300), np.exp(rng.uniform(-600, 600, 300)), 1 + rng.normal(0, 1e-6, 50)]
    )
    x, y = (
        np.append(spread, np.repeat(EDGES, len(EDGES))),
        np.append(spread[::-1], np.tile(EDGES, len(EDGES))),
    )
    columns = (x,) if getattr(OPERATIONS[operation], "nin", 2) == 1 else (x, y)
    found = compiled_function(lambda *nodes: nodes[0].graph.apply(operation, *nodes), *columns, cpu=cpu)
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(found, OPERATIONS[operation](*columns), rtol=2e-15, atol=1e-300)


def test_log_gamma_matches_scipy():
    x = np.exp(np.linspace(-20, 25, 2000))
    np.testing.assert_allclose(
        compiled_function(functions.log_gamma, x), special.gammaln(x), rtol=1e-13, atol=1e-12
    )


OBSERVED = "observations: {cases: {expected: infection, likelihood: {dist: poisson}}}"


def test_a_kernel_is_compiled_once_for_one_structure():
    first = problem(SIR, OBSERVED, data={"cases": np.arange(60.0) + 1})
    other = problem(
        SIR,
        OBSERVED,
        "model: {constants: {gamma: 0.23}}",
        days=45,
        population=[7e5],
        data={"cases": np.arange(45.0) + 2},
    )
    value = first.log_likelihood([[0.3]])
    compilations = kernel.compiled.cache_info().misses
    assert other.log_likelihood([[0.3]]) != value
    assert kernel.compiled.cache_info().misses == compilations


def test_states_that_nothing_observed_depends_on_are_not_solved():
    made = problem(SIR, OBSERVED, data={"cases": np.arange(60.0)})
    solved = [
        name
        for name, [[state]] in made.assembly.system.compartments.items()
        if state in made.kernel.program.initial
    ]
    assert solved == ["S", "I"]


def test_a_draw_does_not_depend_on_its_batch_or_process():
    made = problem(SIR, OBSERVED, data={"cases": np.arange(60.0)})
    theta = np.linspace(0.1, 1, 5000)[:, None]
    together = made.log_likelihood(theta)
    assert [made.log_likelihood(theta[k])[0] for k in (0, 13, 4999)] == together[[0, 13, 4999]].tolist()
    assert pickle.loads(pickle.dumps(made)).log_likelihood(theta).tolist() == together.tolist()


@pytest.mark.parametrize("beta", [40, 1e300, -0.3, math.nan, math.inf])
def test_a_draw_that_breaks_the_solver_is_impossible_and_spares_its_neighbours(beta):
    made = problem(SIR, OBSERVED, data={"cases": np.zeros(60)})
    found = made.log_likelihood([[0.3], [beta], [0.3]])
    assert found[1] == -np.inf
    assert np.isfinite(found[0]) and found[0] == found[2]


def test_a_model_too_large_to_optimise_agrees_with_the_reference():
    rng, ages = np.random.default_rng(0), {"age_bands": list(range(50))}
    mixed = {"model": ages | {"flows": {"infection": {"rate": "beta * contact(I)"}}}}
    contacts = {"all": rng.uniform(0, 0.04, (50, 50))}
    made = problem(
        SIR,
        OBSERVED,
        mixed,
        days=9,
        population=rng.uniform(1e4, 1e5, 50),
        contacts=contacts,
        data={"cases": np.ones(9)},
    )
    assert len(made.kernel.program.nodes()) > kernel.QUICK_COMPILE_ABOVE
    infected = Reference(made.scenario, made.inputs, {"beta": 0.3}).solve()["total_infection"].sum(axis=1)
    expected = np.diff(infected, prepend=0)
    assert made.log_likelihood([[0.3]])[0] == pytest.approx((np.log(expected) - expected).sum())


def test_names_that_mean_something_to_llvm_or_python_are_only_names():
    odd = SIR.replace("gamma", "ret").replace("beta", "import").replace("recovery", "größe")
    plain, renamed = problem(SIR), problem(odd)
    assert row(renamed, **{"import": 0.4}).shape == (1, 1)
    np.testing.assert_array_equal(solve(renamed, **{"import": 0.4})["R"], solve(plain, beta=0.4)["R"])
