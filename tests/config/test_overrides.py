from pathlib import Path

import pytest

from episweep.runner.config.overrides import Options, expand, parse, split_options, to_word
from episweep.schemas.errors import InputError


def test_a_sweep_is_the_product_of_its_keys():
    cells = expand(["a=1,2.5", "seed=3", "+b.c=x,null"], multirun=True)
    assert [swept for _, swept in cells] == [{"a": a, "b.c": c} for a in (1, 2.5) for c in ("x", None)]
    assert cells[1][0] == ["a=1", "seed=3", "+b.c=null"]


@pytest.mark.parametrize(
    ("word", "values"),
    [
        ("a=range(1,4)", [1, 2, 3]),
        ("a=range(0.1,0.4,0.1)", [0.1, 0.2, 0.3]),
        ("a=range(3,0,-1)", [3, 2, 1]),
        ("a=choice(1,'b,c')", [1, "b,c"]),
        ("a=sort(3,1,2)", [1, 2, 3]),
        ("a=1,1.0,2", [1, 2]),
        ("a=[1,2],[3]", [[1, 2], [3]]),
        ("a=2.2,{dist: uniform, low: 1, high: 5}", [2.2, {"dist": "uniform", "low": 1, "high": 5}]),
        ("a=max(b, c),b^2", ["max(b, c)", "b^2"]),
        ("region.name=São Paulo,Nan,Côte d'Ivoire", ["São Paulo", "Nan", "Côte d'Ivoire"]),
        ("period.end=2020-06-01,2020-07-01", ["2020-06-01", "2020-07-01"]),
        ("priors=glob(f*_ifr,exclude=fall*)", ["fixed_ifr"]),
    ],
)
def test_swept_values(word, values):
    cells = expand([word], multirun=True)
    assert [swept[word.split("=")[0]] for _, swept in cells] == values
    assert all(parse(words[0]).sweep is None for words, _ in cells)


@pytest.mark.parametrize(
    ("words", "code"),
    [
        (["a=interval(0,1)"], "E105"),
        (["a=range(1,1)"], "E105"),
        (["a=range(1,5,0)"], "E105"),
        (["a=range(1,x)"], "E105"),
        (["a=1,,2"], "E105"),
        (["a=[1,2"], "E105"),
        (["a=1,2", "a=3"], "E105"),
        (["a"], "E105"),
        (["a=range(0,1e300,1e-300)"], "E106"),
        (["a=range(0,50)", "b=range(0,50)", "c=range(0,50)"], "E106"),
        (["a=" + "[" * 500], "E106"),
    ],
)
def test_bad_sweeps(words, code):
    with pytest.raises(InputError) as caught:
        expand(words, multirun=True)
    assert [fault.code for fault in caught.value.faults] == [code]


def test_several_values_need_multirun():
    with pytest.raises(InputError, match="Add -m"):
        expand(["seed=1,2"], multirun=False)


@pytest.mark.parametrize(
    "value", [1e-7, 3, None, True, "1e5", "it's, (é)", "c:\\d\\", "a\\'b", [1, "a,b's"], {"a": {"b": "x: y"}}]
)
def test_a_value_survives_being_spelt_as_an_override(value):
    assert parse(to_word("key", value)).node.plain() == value


def test_options_are_no_part_of_the_scenario():
    words = ["output.dir=runs/a,b (2)", "seed=1", "+cores=2", "tracking=off", "hydra/launcher=ray"]
    options, rest = split_options([*words, "tracking.uri=sqlite:///a.db?b=1", "tracking.experiment='1e5'"])
    assert options == Options(Path("runs/a,b (2)"), False, "sqlite:///a.db?b=1", "1e5", 2, words[-1:])
    assert rest == ["seed=1"]
    assert split_options(["hydra.sweep.dir=b"])[0] == Options(output_dir=Path("b"))


def test_bad_options_come_at_once():
    with pytest.raises(InputError) as caught:
        split_options(["output.dri=a", "cores=0", "tracking=maybe", "output.dir="])
    assert len(caught.value.faults) == 4 and "'output.dir'" in caught.value.faults[0].hint
