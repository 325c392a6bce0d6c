import numpy as np
import pytest
from declared import SIR, problem, solve
from scipy import integrate, optimize, stats

import episweep
from episweep.models.next_generation import spectral_radius
from episweep.schemas.errors import InputError

AGED = """
model:
  age_bands: [0, 20, 65]
  compartments: [S, E, I, R, D]
  initial: {E: 30, S: rest}
  constants: {fatal: [0.001, 0.01, 0.1], gamma: [0.3, 0.2, 0.1]}
  mixing: {usual: {home: 1, work: 0.5}, lockdown: {home: 1}}
  flows:
    infection: {from: S, to: E, rate: 0.1 * contact(I), infects: true}
    onset: {from: E, to: I, rate: 0.25, stages: 3}
    removal: {from: I, to: {D: fatal, R: rest}, rate: gamma}
  outputs: {deaths: into(D)}
region:
  lockdowns: [{start: 2021-01-14, end: 2021-01-23}, {start: 2021-02-03, end: 2021-02-03, mixing: {work: 2}}]
"""
PEOPLE = np.array([3e5, 6e5, 1e5])
CONTACTS = {"home": np.array([[3, 2, 0.2], [1, 2, 0.3], [0.6, 1.8, 1]]), "work": np.diag([0.5, 4, 0.1])}


@pytest.fixture(scope="module")
def aged():
    return solve(problem(AGED, days=200, population=PEOPLE, contacts=CONTACTS))


def test_people_are_conserved_in_each_band(aged):
    np.testing.assert_allclose(sum(aged[name] for name in "SEIRD"), np.tile(PEOPLE, (200, 1)), rtol=1e-12)


def test_standard_outputs_agree_with_the_compartments(aged):
    np.testing.assert_allclose(aged["attack_rate"], 1 - aged["S"].sum(axis=1) / PEOPLE.sum(), rtol=1e-9)
    np.testing.assert_allclose(aged["true_deaths"], aged["D"].sum(axis=1), rtol=1e-9)


@pytest.mark.parametrize(
    "day, home, work",
    [(0, 1, 0.5), (9, 1, 0.5), (10, 1, 0), (19, 1, 0), (20, 1, 0.5), (30, 0, 2), (90, 1, 0.5)],
)
def test_rt_is_the_eigenvalue_with_that_days_contacts_and_susceptibles(aged, day, home, work):
    susceptible = aged["S"][day - 1] if day else PEOPLE * (1 - 30 / PEOPLE.sum())
    contacts = home * CONTACTS["home"] + work * CONTACTS["work"]
    matrix = 0.1 * susceptible[:, None] * contacts / PEOPLE / np.array([0.3, 0.2, 0.1])
    assert aged["rt"][day] == pytest.approx(np.abs(np.linalg.eigvals(matrix)).max(), rel=1e-8)


@pytest.mark.parametrize("r0", [1.3, 2.0, 4.0])
@pytest.mark.parametrize("stages", [1, 3])
def test_the_final_size_relation_holds(r0, stages):
    staged = {"model": {"steps_per_day": 4, "flows": {"recovery": {"stages": stages}}}}
    found = solve(problem(SIR, staged, days=900), beta=0.2 * r0)
    size = optimize.brentq(lambda z: 1 - z - (1 - 1e-4) * np.exp(-r0 * z), 1e-3, 1)
    assert found["attack_rate"][-1] == pytest.approx(size, rel=1e-6)
    assert found["rt"][0] == pytest.approx(r0 * (1 - 1e-4))


def test_runge_kutta_converges_to_scipy_at_fourth_order():
    def slopes(t, y):
        return [-0.6 * y[0] * y[1] / 1e5, 0.6 * y[0] * y[1] / 1e5 - 0.2 * y[1]]

    exact = integrate.solve_ivp(slopes, (0, 30), [1e5 - 10, 10], "DOP853", np.arange(1, 31), rtol=1e-12).y[1]
    errors = [
        np.abs(solve(problem(SIR, {"model": {"steps_per_day": n}}, days=30), beta=0.6)["I"] / exact - 1).max()
        for n in (2, 4)
    ]
    assert errors[1] < 1e-5
    assert errors[0] / errors[1] == pytest.approx(16, rel=0.15)


def test_erlang_stages_give_a_gamma_stay():
    stay = """
    model:
      steps_per_day: 8
      compartments: [A, B]
      initial: {A: 1}
      flows: {go: {from: A, to: B, rate: 0.1, stages: 4}}
    """
    np.testing.assert_allclose(
        solve(problem(stay))["B"], stats.gamma(4, scale=2.5).cdf(np.arange(1, 61)), atol=1e-7
    )


@pytest.mark.parametrize(
    "flows, expected",
    [
        # Deaths during latency and illness
        ("dying: {from: [S, E, I, R], rate: 0.01}", 0.5 * 0.25 / 0.26 / 0.21),
        # Relapse sends people round again
        ("relapse: {from: R, to: I, rate: 0.02}, leave: {from: R, rate: 0.08}", 0.5 / 0.2 / (1 - 0.2)),
        # Waning immunity makes new susceptibles, not new cases
        ("waning: {from: R, to: S, rate: 0.05}", 2.5),
        ("infection: {from: S, to: E, rate: 0.5 * I / (S + E + I + R), infects: true}", 2.5),
        # Fear of the dead lowers transmission, but the dead infect nobody
        (
            "infection: {from: S, to: E, rate: 0.5 * I / N * exp(-R / 1000), infects: true}",
            2.5 * np.exp(-0.1),
        ),
        (
            "infection: {from: S, to: {E: 0.6, R: rest}, rate: (0.5 * I + 0.1 * E) / N, infects: true}",
            0.6 * 2.9,
        ),
    ],
)
def test_r0_matches_the_closed_form(flows, expected):
    seir = """
    model:
      compartments: [S, E, I, R]
      initial: {I: 10, R: 100, S: rest}
      flows:
        infection: {from: S, to: E, rate: 0.5 * I / N, infects: true}
        onset: {from: E, to: I, rate: 0.25}
        recovery: {from: I, to: R, rate: 0.2}
    """
    changed = f"model: {{flows: {{{flows}}}}}"
    assert solve(problem(seir, changed, days=2))["rt"][0] == pytest.approx(expected * (1 - 110 / 1e5))


def test_r0_adds_up_over_vaccinated_and_unvaccinated():
    leaky = """
    model:
      compartments: [S, V, I, R]
      initial: {I: 10, V: 40000, S: rest}
      flows:
        breakthrough: {from: V, to: I, rate: 0.3 * beta * I / N, infects: true}
    """
    found = solve(problem(SIR, leaky), beta=0.5)
    assert found["rt"][0] == pytest.approx(2.5 * (0.5999 + 0.3 * 0.4))
    assert found["attack_rate"][-1] == pytest.approx((found["I"][-1] + found["R"][-1]) / 1e5)


def test_spectral_radius_matches_lapack_also_where_power_iteration_cannot_settle():
    matrices = np.random.default_rng(0).exponential(size=(50, 4, 4))
    matrices[0] = np.roll(np.diag([1, 2, 3, 4.0]), 1, axis=0)  # a cycle, as from host to vector
    matrices[1], matrices[2] = 0, np.diag([1, 0.999, 0.1, 0])
    expected = np.abs(np.linalg.eigvals(matrices)).max(axis=1)
    np.testing.assert_allclose(spectral_radius(matrices.reshape(50, 16).T), expected, rtol=1e-7)


def test_daily_words_look_at_the_right_days():
    outputs = """
    model:
      outputs:
        was: before(I)
        lagged: lag(infection, 3)
        total: cumulative(recovery)
        left: out_of(I)
        spread: delayed(infection, report)
        share: total / N
      delays: {report: {weights: [0.5, 0.3, 0.2], shortest: 1}}
      estimates:
        peak: {of: infections, take: day_of_max}
    """
    found = solve(problem(SIR, outputs), beta=0.5)
    np.testing.assert_array_equal(found["was"], [10, *found["I"][:-1]])
    np.testing.assert_array_equal(found["lagged"], [0, 0, 0, *found["infections"][:-3]])
    np.testing.assert_allclose(found["total"], found["R"])
    np.testing.assert_allclose(found["left"].cumsum(), found["share"] * 1e5)
    np.testing.assert_allclose(found["spread"], np.convolve(found["infections"], [0, 0.5, 0.3, 0.2])[:60])


@pytest.mark.parametrize(
    "change, code, key",
    [
        ("model: {initial: {I: 200000}}", "E302", "model.initial.S"),
        ("model: {flows: {recovery: {rate: log(gamma)}}}", "E302", "model.flows.recovery.rate"),
        ("model: {flows: {recovery: {to: {R: beta, S: beta}}}}", "E303", "model.flows.recovery.to"),
        ("model: {estimates: {late: {of: rt, end: 2030-01-01}}}", "E306", "model.estimates.late"),
        (
            "model: {mixing: {usual: {a: 1}, lockdown: {b: 1}}, derived: {x: contact(I)}, outputs: {y: x}}",
            "E204",
            "model.mixing.lockdown.b",
        ),
    ],
)
def test_a_model_that_no_draw_can_start_is_refused(change, code, key):
    with pytest.raises(InputError) as refused:
        problem(SIR, change, "region: {lockdowns: [{start: 2021-01-14, end: 2021-01-23}]}")
    assert [(fault.code, fault.key) for fault in refused.value.faults] == [(code, key)]


@pytest.mark.parametrize(
    "override, code, cause",
    [
        ("assumptions.ifr=0.3", "E303", "assumptions.ifr = 0.3"),  # in percent
        ("assumptions.ifr={dist: uniform, low: 0.1, high: 1}", "E303", "the prior of assumptions.ifr"),
        ("assumptions.death_undercount=0", "E203", "assumptions.death_undercount = 0"),
        ("assumptions.death_undercount=-2", "E203", "assumptions.death_undercount = -2"),
        ("fix.beta1=-1", "E302", "fix.beta1 = -1"),
    ],
)
def test_a_value_that_breaks_the_model_is_named_as_the_cause(override, code, cause):
    with pytest.raises(InputError) as refused:
        episweep.check(overrides=[override])
    [fault] = refused.value.faults
    assert fault.code == code and f"It depends on {cause}" in fault.hint
