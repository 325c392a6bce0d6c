import json
import warnings

import numpy as np
import pytest
import xarray as xr
from made_up_runs import made_up_run

from episweep.outputs import words
from episweep.outputs.draws import BAND, quantiles, statistics
from episweep.outputs.files import replacing
from episweep.outputs.folder import write_outputs
from episweep.outputs.summary import read_summary, summary_table
from episweep.schemas.errors import InputError, Notice

DIAGNOSTICS = {
    "checks": [
        {"name": "chains", "passed": True, "message": "The chains agree."},
        {"name": "prior_bound", "passed": False, "message": "node is at its bound."},
    ],
    "modes": [
        {"weight": 0.93, "estimates": {"attack_rate": 0.4}},
        {"weight": 0.07, "estimates": {"attack_rate": 0.6}},
    ],
}


@pytest.mark.parametrize("draws", [1, 2, 7, 400])
def test_statistics_agree_with_numpy_over_the_finite_draws(draws):
    rng = np.random.default_rng(draws)
    values = rng.lognormal(3, 2, (draws, 30))
    values[rng.random(values.shape) < 0.3] = np.nan
    values[:, 0] = np.nan
    with warnings.catch_warnings(action="ignore"):
        band = np.nanquantile(values, BAND, axis=0)
        expected = [np.nanmean(values, axis=0), band[2], band[0], band[4], np.nanstd(values, axis=0)]
    values[:, 0] = np.inf
    np.testing.assert_allclose(quantiles(values), band, rtol=1e-12)
    np.testing.assert_allclose(statistics(values), expected, rtol=1e-9)


def test_equal_draws_have_exactly_their_value():
    assert statistics(np.full(1000, 0.1)).tolist() == [0.1, 0.1, 0.1, 0.1, 0]


def test_the_summary_is_strict_json_of_the_stored_draws(tmp_path):
    about = {"max_log_likelihood": -np.inf, "log_evidence": None, "pinned": {"tau": 31.5}}
    folder = made_up_run(tmp_path / "a", dates=["node", "tau"], **about)
    summary = write_outputs(folder, [Notice("note", "Mind this.")] * 2, report=False)
    assert json.loads((folder / "summary.json").read_text(), parse_constant=pytest.fail) == summary
    draws = xr.open_datatree(folder / "posterior.zarr")["estimates/attack_rate"].values
    assert summary["estimates"]["attack_rate"]["upper"] == pytest.approx(np.quantile(draws, 0.975))
    assert list(summary["estimates"]) == ["attack_rate", "true_deaths", "ifr", "case_undercount", "rt"]
    assert list(summary["parameters"]) == ["node", "beta1", "beta2"]
    assert (summary["format"], summary["max_log_likelihood"]) == (1, None)
    assert summary["log_evidence"] == {"value": None, "error": None}
    assert summary["dates"]["tau"]["median"] == "2020-04-01"
    assert summary["warnings"] == [{"code": "note", "message": "Mind this."}]


def test_the_terminal_table_gives_the_modes_and_each_problem_once(tmp_path):
    warned = [{"code": "prior_bound", "message": "node is at its bound."}]
    folder = made_up_run(
        tmp_path / "a", spread=0, diagnostics=DIAGNOSTICS, warnings=warned, scenario={"name": "a\x1b[2Jb"}
    )
    text = " ".join(summary_table(write_outputs(folder, report=False)).split())
    assert "mode 1 (93%) mode 2 (7.0%) Attack rate 40.0% 40.0% 60.0%" in text
    assert "passed 1 of its 2 self-checks" in text
    assert text.count("node is at its bound") == 1
    assert "\x1b" not in text


@pytest.mark.parametrize(
    ("content", "code"),
    [(None, "E502"), ("{", "E502"), ("[]", "E502"), ('{"format": 1}', "E502"), ('{"format": 2}', "E107")],
)
def test_a_folder_that_is_no_run_is_refused(tmp_path, content, code):
    if content:
        (tmp_path / "summary.json").write_text(content)
    with pytest.raises(InputError, match=code):
        read_summary(tmp_path)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.07234, "0.0723"),
        (9.996, "10.0"),
        (-327544, "-328,000"),
        (999_700, "1.00 million"),
        (1.3329e9, "1.33 billion"),
        (2e-9, "2e-09"),
        (0, "0"),
        (float("nan"), "n/a"),
    ],
)
def test_numbers_in_words(value, text):
    assert words.number(value) == text


def test_a_narrow_interval_gets_the_digits_that_show_it():
    assert words.Units().interval("x", {"lower": 199.8, "upper": 200.2}) == "199.8 to 200.2"


def test_a_write_that_is_cut_short_leaves_the_old_file(tmp_path):
    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(OSError, match="full"), replacing(tmp_path / "a.csv") as draft:
        draft.write_text("ne")
        raise OSError("the disk is full")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.csv": "old"}
