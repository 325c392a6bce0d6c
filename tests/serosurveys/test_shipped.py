"""The shipped scenarios and studies that rest on serosurveys."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import episweep
from episweep.models.problem import Problem
from episweep.models.trajectories import Trajectories
from episweep.runner.config.compose import compose
from episweep.runner.data.inputs import load_inputs
from episweep.runner.studies.plan import read_plan
from episweep.runner.studies.steps import Step
from episweep.runner.studies.steps import map as map_step

PLACES = ("bengaluru", "chennai", "delhi", "karnataka", "mumbai", "pune")


def delhi_by_scipy(r0, changes, size, people=20.86e6):
    """Daily S, onsets and deaths, from the paper's equations."""
    omega, gamma, a = 1 / 4.5, 0.5, 6 / 5.5
    levels = r0 * np.cumprod([1, *(1 + np.array(changes))])

    def change(t, x, level):
        (s, e, i), stages, (y, f) = x[:3], x[3:9], x[9:11]
        new = level * gamma * i / people * s
        passing = np.append(new, a * stages)
        later = [passing[-1] - y / 5.8, 0.00394 * y / 5.8 - f / 10, f / 10, passing[-1]]
        return [-new, new - omega * e, omega * e - gamma * i, *-np.diff(passing), *later]

    g = max(np.linalg.eigvals([[-omega, r0 * gamma], [omega, -gamma]]))
    seeds, share = size * np.exp(-75 * g), omega / (omega + gamma + g)
    states = [np.array([people - seeds, seeds * (1 - share), seeds * share, *np.zeros(10)])]
    for level, first, last in zip(levels, (0, 75, 103, 133, 164), (75, 103, 133, 164, 225), strict=True):
        days = np.arange(first + 1, last + 1)
        solved = integrate.solve_ivp(change, (first, last), states[-1], t_eval=days, args=(level,), rtol=1e-9)
        states += list(solved.y.T)
    states = np.array(states)
    return states[:, 0], np.diff(states[:, 12]), np.diff(states[:, 11])


def test_delhi_seir_equals_the_papers_equations(real_data):
    scenario = compose(None, ["scenario=delhi_seir"]).scenario
    problem = Problem(scenario, load_inputs(scenario))
    theta = np.array([[1.28, 0.5, -0.45, -0.05, 0.6, 110_000, 0.15, 0.52]])
    paths = Trajectories(problem)(theta, np.random.default_rng(0))
    susceptible, onsets, deaths = delhi_by_scipy(theta[0, 0], theta[0, 1:5], theta[0, 5])
    infections = -np.diff(susceptible)
    assert paths.series["output", "infections"][:, 0] == pytest.approx(infections, rel=1e-3)
    assert paths.series["output", "deaths"][39:, 0] == pytest.approx(deaths[39:], rel=1e-3)

    table = pd.read_csv(real_data / "covid19india" / "states.csv").query("State == 'Delhi'").set_index("Date")
    reported = table["Deceased"].diff()["2020-03-29":"2020-09-24"]
    assert (len(reported), reported.sum()) == (180, 5123)
    mean = 0.15 * deaths[39:219]
    total = stats.nbinom.logpmf(reported, mean**0.52, 1 / (1 + mean**0.48)).sum()
    rounds = [
        (133, 19041, 4347, 0.921, 0.977),
        (167, 15046, 4318, 0.921, 0.977),
        (198, 17409, 4370, 0.9912, 0.9933),
    ]
    for (day, tested, positive, se, sp), found in zip(rounds, paths.positivity.values(), strict=True):
        converted = infections[:day] @ np.minimum((day - np.arange(day)) / 26, 1)
        papers = (se * converted + (1 - sp) * susceptible[day]) / 20.86e6
        # In the paper, those who are infected but have no antibodies yet cannot be false positives.
        waiting = (infections[:day].sum() - converted) / 20.86e6
        assert found[0] == pytest.approx(papers + (1 - sp) * waiting, abs=5e-4)
        total += stats.betabinom.logpmf(positive, tested, found[0] / 0.7, (1 - found[0]) / 0.7)
    assert problem.log_likelihood(theta)[0] == pytest.approx(total, abs=0.05)
    detected = table["Confirmed"].diff()["2020-07-01":"2020-09-30"] / (2 / 3 * onsets[133:])
    assert paths.estimates["detection_probability"][0] == pytest.approx(detected.median(), rel=1e-3)


@pytest.mark.parametrize("place", [*PLACES, "india"])
def test_a_joint_scenario_fits_every_survey_and_the_plain_one_none(place):
    plain, joint = (compose(None, [f"scenario={place}{end}"]).scenario for end in ("", "_joint"))
    assert joint.surveys and all(survey.fit and survey.source for survey in joint.surveys.values())
    assert not any(survey.fit for survey in plain.surveys.values())
    assert joint.assumptions["death_undercount"].dist == "log_uniform"
    assert (joint.region, joint.model, joint.period) == (plain.region, plain.model, plain.period)


def test_the_surveys_group_serves_another_model():
    words = ["scenario=baseline", "region=karnataka", "surveys=karnataka"]
    with pytest.raises(episweep.InputError, match="no infections to survey"):
        compose(None, words)
    assert compose(None, ["scenario=saphire", *words[1:]]).scenario.surveys["round1"].estimate == 0.277


@pytest.mark.parametrize(
    ("name", "words", "cells"),
    [("cities", ["curves.beta.windows=5"], 6), ("joint", [], 12), ("delhi_seir", [], 3)],
)
def test_the_studies_are_valid_on_the_real_data(real_data, name, words, cells):
    assert len([entry for entry in read_plan(name, words).ready["fits"] if entry.cell]) == cells


def test_all_of_karnatakas_districts_have_counts_published_figures_and_an_outline(real_data, tmp_path):
    plan = read_plan("karnataka", ["assumptions.ifr=0.002"])
    people = [entry.cell.problem.inputs.population.sum() for entry in plan.ready["fits"]]
    assert (len(people), sum(people)) == (30, pytest.approx(65_798_000))
    tables = plan.declared.tables
    names = [{row["district"] for row in rows} for rows in tables.values()]
    assert names[0] == names[1] == names[2]
    file = real_data / "maps" / "karnataka_districts.geojson"
    assert len(json.loads(file.read_bytes())["features"]) == 30
    settings = map_step.Settings(geojson=str(file), region="district", value="survey")
    assert (
        map_step.run(Step("map", tmp_path, tables["districts"], {}), settings).text == "Drew figures/map.png."
    )
