"""The published back-calculations, to the digits printed."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from episweep import backcalc
from episweep.runner import cli

DELHI = {"estimate": 0.2283, "tested": 19041, "sensitivity": 0.921, "specificity": 0.977}


def test_delhis_share_of_deaths_reported():
    found = backcalc(**DELHI, population=20.86e6, ifr=0.0039, deaths=2803)
    assert round(found["estimate"]["prevalence"], 4) == 0.2286
    assert round(found["estimate"]["share_of_deaths_reported"], 4) == 0.1507
    positive = stats.binomtest(4347, 19041).proportion_ci(method="wilson")
    shares = 2803 / ((np.array(positive)[::-1] - 0.023) / 0.898 * 20.86e6 * 0.0039)
    assert found.loc["share_of_deaths_reported"].tolist()[1:] == pytest.approx(shares, rel=2e-4)


@pytest.mark.parametrize(
    ("estimate", "sensitivity", "specificity", "corrected"),
    [(0.287, 0.921, 0.977, 0.2940), (0.251, 0.9912, 0.9933, 0.2481), (0.01, 0.9, 0.95, 0), (0.95, 0.9, 1, 1)],
)
def test_the_correction_for_the_test(estimate, sensitivity, specificity, corrected):
    found = backcalc(estimate=estimate, sensitivity=sensitivity, specificity=specificity)
    assert round(found["estimate"]["prevalence"], 4) == corrected
    assert found["lower"].isna().all()


def test_mumbais_two_groups_add_up_and_so_do_their_variances():
    p, n, people = np.array([0.557, 0.162]), np.array([4234, 2702]), np.array([6.784e6, 6.016e6])
    found = backcalc(estimate=p, tested=n, population=people, ifr=[0.0029, 0.0051], deaths=3317)
    assert round(found["estimate"]["share_of_deaths_reported"], 4) == 0.2082
    width = 2 * 1.96 * np.sqrt((people**2 * p * (1 - p) / n).sum())
    assert found["upper"]["infections"] - found["lower"]["infections"] == pytest.approx(width, rel=0.02)


def test_the_national_figures():
    assert round(backcalc(estimate=0.214, population=0.59 * 1.36e9)["estimate"]["infections"], -4) == 171.71e6
    given = {"cases": 10.45e6, "deaths": 154_428, "death_undercount": [2, 5]}
    found = backcalc(estimate=0.214, population=0.59 * 1.366e9, **given)["estimate"]
    assert round(found["infections"], -4) == 172.47e6
    assert round(found["case_undercount"], 2) == 16.50
    assert round(100 * found["ifr_on_reported_deaths"], 4) == 0.0895
    assert (100 * found[["ifr_at_undercount_2", "ifr_at_undercount_5"]]).round(3).tolist() == [0.179, 0.448]


@pytest.mark.parametrize(
    ("deaths", "cases", "percent"),
    [(154_428, 10.76e6, [1.435, 1.428, 1.442]), (119_989, 14_206_311, [0.845, 0.840, 0.849])],
)
def test_the_two_waves_case_fatality(deaths, cases, percent):
    assert (100 * backcalc(cases=cases, deaths=deaths).loc["case_fatality_ratio"]).round(
        3
    ).tolist() == percent


def test_the_command_prints_and_writes_the_table(capsys):
    words = "--tested 1000 --positive 200 --population 1e6 --ifr 0.005 --deaths 250 -o b.csv"
    assert cli.main(["backcalc", *words.split()]) == 0
    assert "25.00%" in capsys.readouterr().out
    assert pd.read_csv("b.csv", index_col="quantity")["estimate"]["death_undercount"] == pytest.approx(4)


def test_a_survey_that_false_positives_explain_is_warned_of(capsys):
    words = "--tested 100 --positive 3 --specificity 0.95 --population 1000 --deaths 3"
    assert cli.main(["backcalc", *words.split()]) == 0
    assert "false positives" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "nothing to work out"),
        ("--tested 10 20 --positive 1 21 --population 5 5", "group 2: 21 positives are more than the 20"),
        ("--estimate 0.2 --sensitivity 0.6 --specificity 0.4", "no better than chance"),
        ("--estimate 22.8", "Write 22.8% as 0.228"),
        ("--estimate 0.2 0.3 --population 1000", "population: there are 2 groups"),
        ("--estimate 0.2 --deaths 10", "population is missing"),
        ("--estimate nan", "estimate"),
        ("--cases 5 --deaths 6", "more deaths than cases"),
    ],
)
def test_impossible_figures_are_refused(words, cause, capsys):
    assert cli.main(["backcalc", *words.split()]) == 2
    assert cause in capsys.readouterr().err
