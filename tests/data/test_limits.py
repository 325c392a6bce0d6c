"""Each limit, passed as a user might pass it, and the page that states them."""

import re
from pathlib import Path

import pytest

from episweep.runner.cli import main
from episweep.schemas import limits

BASE = "defaults: [/scenario: india_early, _self_]\n"
ALIASES = "a0: &a0 [1, 1]\n" + "".join(
    f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}, *a{n - 1}]\n" for n in range(1, 20)
)
TOO_MUCH = {
    "bytes": "# " + "x" * limits.YAML_BYTES,
    "nesting": "description: " + "[" * 5000 + "]" * 5000,
    "aliases": ALIASES,
    "formula depth": "model: {derived: {deep: '" + "exp(" * 500 + "1" + ")" * 500 + "'}}",
    "formula length": "model: {derived: {long: '" + "1 * " * 5000 + "1'}}",
    "states": "model: {flows: {onset: {stages: 4000}}}",
    "days": "period: {end: 2220-01-01}",
    "days from the data": "period: {start: 1920-03-01, end: null}",
}


@pytest.mark.parametrize("what", TOO_MUCH)
def test_past_a_limit_comes_a_refusal(what, capsys):
    Path("big.yaml").write_text(BASE + TOO_MUCH[what])
    assert main(["check", "big.yaml"]) == 2
    assert "E106 " in capsys.readouterr().err


def test_the_docs_state_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text("utf-8")
    stated = {
        name: int(figure.replace(",", "")) for figure, name in re.findall(r"\| ([\d,]+) \| `(\w+)`", page)
    }
    assert stated == {name: value for name, value in vars(limits).items() if name.isupper()}
