"""The undercount, compare and map steps, on a made-up province whose attack rates are known."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import episweep
from episweep.runner.studies.steps import Step, compare, undercount
from episweep.runner.studies.steps import map as map_step
from episweep.schemas.errors import InputError

SCENARIO = """
period: {start: 2021-01-01, end: 2021-01-10}
region: {population: {North: 100000, South: 300000, Isle: 1000}}
data: {file: deaths.csv}
assumptions: {ifr: 0.01}
model:
  outputs: {attack_rate: daily_deaths * (day + 1) / ifr / N}
priors:
  daily_deaths: {dist: log_uniform, low: 0.1, high: 1000}
observations:
  deaths: {expected: daily_deaths, likelihood: {dist: poisson}}
sampler: {draws: 1000, particles: 64, evidence_draws: 1000}
"""
STUDY = """
tables:
  places:
    columns: [region, survey, survey_margin]
    rows: [[North, 0.3, 0.04], [South, 0.1, 0.02], [Isle, 0.2, 0.25]]
stages:
  fits:
    scenario: place.yaml
    for_each: places
    set: {region.name: "${row.region}"}
    sweep: {assumptions.ifr: [0.01, 0.02]}
  undercount: {step: undercount, from: fits, by: assumptions.ifr}
  province: {step: undercount, from: fits, by: assumptions.ifr, pooled: true}
  map: {step: map, from: undercount, where: {ifr: 0.02}, value: undercount}
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("province")
    rows = [
        (f"2021-01-{day:02}", name, n) for name, n in (("North", 10), ("South", 45)) for day in range(1, 11)
    ]
    rows += [("2021-02-01", "Isle", 1), ("2021-02-02", "Isle", 0)]  # after the period
    pd.DataFrame(rows, columns=["date", "region", "daily_deaths"]).to_csv(folder / "deaths.csv", index=False)
    (folder / "place.yaml").write_text(SCENARIO)
    (folder / "study.yaml").write_text(STUDY)
    words = ["tracking=off", "cores=1", f"output.dir='{folder / 'out'}'"]
    return episweep.study(folder / "study.yaml", words, cell_reports=False)


def ratio_draws(survey, margin, deaths, people, ifr):
    """With a log-uniform prior, the expected deaths are gamma distributed."""
    rng = np.random.default_rng(deaths)
    return rng.normal(survey, margin / 1.96, 100_000) / (rng.gamma(deaths, size=100_000) / ifr / people)


def test_each_undercount_is_the_survey_over_the_attack_rate_with_the_errors_of_both(study):
    table = pd.read_csv(study.folder / "undercount.csv").set_index(["region", "ifr"])
    north, south = table.loc["North", 0.01], table.loc["South", 0.01]
    assert north[["attack_rate", "undercount"]].tolist() == pytest.approx([0.1, 3], rel=0.02)
    limits = np.quantile(ratio_draws(0.3, 0.04, 100, 100_000, 0.01), [0.025, 0.975])
    assert north[["lower", "upper"]].tolist() == pytest.approx(limits, rel=0.03)
    assert south[["ratio", "undercount", "lower", "upper"]].tolist() == pytest.approx(
        [2 / 3, 1, 1, 1], rel=0.02
    )


def test_the_whole_is_the_mean_by_population(study):
    table = pd.read_csv(study.folder / "province.csv")
    assert table["undercount"].tolist() == pytest.approx([(3 + 3 * 1) / 4, (6 + 3 * 4 / 3) / 4], rel=0.02)
    north, south = ratio_draws(0.3, 0.04, 100, 1e5, 0.02), ratio_draws(0.1, 0.02, 450, 3e5, 0.02)
    limits = np.quantile((north + 3 * np.maximum(south, 1)) / 4, [0.025, 0.975])
    assert table.loc[1, ["lower", "upper"]].tolist() == pytest.approx(limits, rel=0.03)


def test_a_region_too_sparse_to_fit_is_named_and_stops_nothing(study):
    assert not study.failed
    assert "None for Isle (too few counts" in study.stages["undercount"]
    assert "from 2 of 3 regions" in study.stages["province"]
    assert "stages.map.geojson=FILE" in study.stages["map"]
    assert (study.folder / "figures" / "undercount.png").exists()


@pytest.mark.parametrize(
    ("change", "by", "cause"),
    [
        ({"survey": 30, "survey_margin": 4}, ["assumptions.ifr"], "survey of North.*is not a share"),
        ({"survey": 0.3}, ["assumptions.ifr"], "is not a share with its interval"),
        ({"survey": "30%"}, ["assumptions.ifr"], "not a number"),
        ({"survey": None}, ["assumptions.ifr"], "no region has both"),
        ({"survey": 0.3, "survey_margin": 0.1}, [], "several fits of North"),
    ],
)
def test_bad_surveys_are_refused(study, change, by, cause):
    rows = [row | change for row in study.table.to_dict("records")]
    with pytest.raises(InputError, match=cause):
        undercount.run(Step("u", study.folder, rows, {}), undercount.Settings(by=by))


def test_published_figures_stand_beside_ours():
    ours = [
        {"place": name, "ifr": 0.002, "attack_rate": x}
        for name, x in zip("ABCD", (0.2, 0.4, 0.5, 0.1), strict=True)
    ]
    published = [
        {"place": "B", "ifr": 0.002, "attack_rate": 0.3, "attack_rate_margin": 0.05},
        {"place": "A", "ifr": 0.002, "attack_rate": 0.22, "attack_rate_margin": 0.05},
        {"place": "C", "ifr": 0.002, "attack_rate_lower": 0.4, "attack_rate_upper": 0.6},
        {"place": "D", "ifr": 0.003, "attack_rate": 0.1, "attack_rate_margin": 0.05},
    ]
    step = Step("beside", Path(), ours, {"paper": published})
    found = compare.run(step, compare.Settings(published="paper", match=["place", "ifr"]))
    assert [row["attack_rate_inside"] for row in found.table] == [True, False, True, None]
    assert found.table[1]["published_attack_rate_upper"] == pytest.approx(0.35)
    assert "2 of 3 for attack_rate, ifr=0.002 (not B)" in found.text
    with pytest.raises(InputError, match=r"several rows have ifr=0\.002"):
        compare.run(step, compare.Settings(published="paper", match="ifr"))


def square(x, y, side):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def draw_map(text, encoding="utf-8", **settings):
    Path("map.geojson").write_text(text, encoding=encoding)
    rows = [{"region": name, "u": u} for name, u in (("Nörth", 1.0), ("South", 5.0), ("Isle", 2.0))]
    given = map_step.Settings(geojson="map.geojson", value="u", **settings)
    return map_step.run(Step("map", Path(), rows, {}), given)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_map_finds_the_names_colours_by_value_and_leaves_a_hole_open(encoding):
    outlines = {"NÖRTH": [square(1, 1, 2)], "south ": [square(0, 0, 4), square(1, 1, 2)]}
    features = [
        {"properties": {"code": 7, "NAME_2": name}, "geometry": {"type": "Polygon", "coordinates": rings}}
        for name, rings in outlines.items()
    ]
    text = json.dumps({"features": [*features, {"properties": None, "geometry": None}]}, ensure_ascii=False)
    assert "does not name Isle." in draw_map(text, encoding).text
    pixels = np.asarray(Image.open("figures/map.png"))
    lowest, highest = (
        (np.abs(pixels - colour).max(axis=-1) < 2).sum()
        for colour in np.array([[255, 255, 204], [128, 0, 38]])
    )
    assert highest / lowest == pytest.approx((16 - 4) / 4, rel=0.03)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{\n"features": [,', r"map.geojson:2.*not JSON"),
        ("[]", "no feature with a polygon"),
        (
            '{"features": [{"geometry": {"type": "Polygon", "coordinates": [[1, 2]]}}]}',
            "feature 1 cannot be read",
        ),
        (
            json.dumps({"geometry": {"type": "Polygon", "coordinates": [square(0, 0, 1)]}}),
            "no feature is named",
        ),
    ],
)
def test_a_bad_map_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        draw_map(text)
