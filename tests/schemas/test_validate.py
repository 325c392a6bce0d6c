import datetime as dt
from pathlib import Path

import pytest
from declared import SIR, merged

from episweep.schemas.errors import CODES, InputError
from episweep.schemas.formula import Call, FormulaError, Name, parse
from episweep.schemas.validate import validate_scenario


def faults(*changes):
    with pytest.raises(InputError) as refused:
        validate_scenario(merged(SIR, "period: {start: 2021-01-01, end: 2021-03-01}", *changes))
    return refused.value.faults


def recovery(text):
    return f"model: {{flows: {{recovery: {{{text}}}}}}}"


def steps(at, priors=""):
    return f"{{curves: {{c: {{form: steps, values: [1, 2, 3], at: {at}}}}}, priors: {{{priors}}}}}"


RATE = "model.flows.recovery.rate"
CASES = [
    ("sampler: {drawz: null}", "E201", "sampler.drawz", "'draws'"),
    ("sead: 3", "E201", "sead", "'seed'"),
    (recovery("stage: 2"), "E201", "model.flows.recovery.stage", "'stages'"),
    ("priors: {beta: {dist: normal, mean: 1, sd: 1, sdd: 2}}", "E201", "priors.beta.sdd", "'sd'"),
    ("priors: {beta: {dist: uniform, low: 0}}", "E202", "priors.beta", "'high'"),
    ("priors: {beta: {dist: unifrom, low: 0, high: 1}}", "E203", "priors.beta.dist", "'uniform'"),
    ("priors: {beta: 0.3}", "E203", "priors.beta", "fix"),
    ("model: {kind: odes}", "E203", "model.kind", "'ode'"),
    ("seed: -1", "E203", "seed", "greater than"),
    ("format: 2", "E107", "format", "Upgrade"),
    (recovery("rate: gama"), "E204", RATE, "Did you mean 'gamma'?"),
    (recovery("to: RR"), "E204", "model.flows.recovery.to", "'R'"),
    ("fix: {betta: 1}", "E204", "fix.betta", "'beta'"),
    ("curves: {c: {form: steps, windows: 1, values: v_k}}", "E204", "curves.c.values", "v_k"),
    ("model: {constants: {beta: 0.3}}", "E205", "priors.beta", "model.constants.beta"),
    ("model: {compartments: [S, I, R, I]}", "E205", "model.compartments", "'I'"),
    ("fix: {gamma: 0.1}", "E205", "fix.gamma", "Set model.constants.gamma"),
    (recovery("rate: gamma *"), "E206", RATE, "ends too early"),
    (recovery("rate: epx(1)"), "E206", RATE, "'exp'"),
    (
        "model: {constants: {gamma: 1 / stay, stay: 1 / gamma}}",
        "E207",
        "model.constants.stay",
        "gamma -> stay -> gamma",
    ),
    (recovery("rate: into(R) / N"), "E207", RATE, "itself"),
    ("model: {outputs: {a: b, b: 2 * a}}", "E207", "model.outputs.a", "itself"),
    ("model: {initial: {R: I}}", "E208", "model.initial.R", "compartment"),
    ("curves: {c: {form: constant, value: I / N}}", "E208", "curves.c.value", "model.derived"),
    ("{assumptions: {x: null}, model: {constants: {gamma: x}}}", "E208", "model.constants.gamma", "default("),
    ("assumptions: {undercount: 2}", "E209", "assumptions.undercount", "nothing uses"),
    ("priors: {bteA: {dist: half_normal, sd: 1}}", "E209", "priors.bteA", "'beta'"),
    ("priors: {beta: {dist: uniform, low: 1, high: 0.5}}", "E301", "priors.beta", "empty"),
    ("priors: {beta: {dist: uniform, low: 1, high: 1}}", "E301", "priors.beta", "fix"),
    ("priors: {beta: {dist: log_uniform, low: 0, high: 1}}", "E301", "priors.beta.low", "above 0"),
    ("priors: {beta: {dist: normal, mean: 1, sd: -1}}", "E301", "priors.beta.sd", "above 0"),
    ("model: {constants: {gamma: -0.2}}", "E302", RATE, "negative"),
    ("fix: {beta: -0.2}", "E302", "model.flows.infection.rate", "negative"),
    ("model: {initial: {I: -5}}", "E302", "model.initial.I", "negative"),
    (recovery("to: {R: 0.7, S: 0.2}"), "E303", "model.flows.recovery.to", "0.9"),
    (recovery("to: {R: 1.2, S: rest}"), "E303", "model.flows.recovery.to", "1.2"),
    (steps("[2021-02-01, 2021-01-20]"), "E304", "curves.c.at", "out of order"),
    (
        steps(
            "[a, b]", "a: {dist: uniform, low: 5, high: 30}, b: {dist: uniform, low: 2021-01-21, high: 50}"
        ),
        "E304",
        "curves.c.at",
        "a (days 5 to 30)",
    ),
    (steps("[10]"), "E305", "curves.c", "one more value"),
    ("model: {constants: {gamma: [1, 2]}}", "E305", "model.constants.gamma", "1 age band"),
    ("period: {end: 2020-01-01}", "E306", "period", "before start"),
    (recovery("stages: 5000"), "E106", "model", "states"),
    (
        {
            "model": {
                "derived": {"x0": 1} | {f"x{k + 1}": f"x{k} + 1" for k in range(2000)},
                "outputs": {"y": "x2000"},
            }
        },
        "E106",
        "model.outputs.y",
        "deep",
    ),
]


@pytest.mark.parametrize("change, code, key, words", CASES, ids=[f"{x[1]}-{x[2]}" for x in CASES])
def test_each_fault_has_its_code_place_and_hint(change, code, key, words):
    first, *others = faults(change)
    assert (first.code, first.key) == (code, key)
    assert words in str(first) and first.hint
    assert not others or code == "E106"


def test_faults_of_every_kind_come_at_once_and_none_causes_another():
    found = faults(
        "{sead: 3, priors: {beta: {dist: uniform, low: 0}, x: {dist: uniform, low: 2, high: 1}}}",
        recovery("rate: gama, to: {R: 0.7, S: 0.2}"),
        "model: {flows: {waning: {from: R, to: S, rate: -1}}, constants: {S: 1}}",
        steps("[20, 10]"),
    )
    assert sorted(fault.code for fault in found) == [
        "E201",
        "E202",
        "E204",
        "E205",
        "E301",
        "E302",
        "E303",
        "E304",
    ]


def test_a_scenario_survives_being_written_out():
    scenario = validate_scenario(merged(SIR, steps("[2021-01-20, 2021-02-01]"), "assumptions: {}"))
    assert validate_scenario(scenario.as_dict()) == scenario


def test_formulas_keep_the_usual_precedence():
    a, b = Name("a"), Name("b")
    assert parse("-a ** 2") == Call("-", (0.0, Call("^", (a, 2.0))))
    assert parse("a ^ b ^ 2") == Call("^", (a, Call("^", (b, 2.0))))
    assert parse("a - b - 1e-3") == Call("-", (Call("-", (a, b)), 0.001))
    assert parse("a / b * 2 < 2020-03-01") == Call(
        "<", (Call("*", (Call("/", (a, b)), 2.0)), dt.date(2020, 3, 1))
    )


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "a.real",
        "a[0]",
        "lambda: 1",
        "open(a)",
        "'a'",
        "a; b",
        "a if b else 1",
        "",
        "1e999",
        "(" * 200 + "1" + ")" * 200,
    ],
)
def test_formulas_do_arithmetic_and_nothing_else(text):
    with pytest.raises(FormulaError):
        parse(text)


def test_every_code_is_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "errors.md").read_text(encoding="utf-8")
    assert [code for code, meaning in CODES.items() if f"| {code} | {meaning} |" not in page] == []
