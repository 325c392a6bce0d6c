from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import episweep
from episweep.runner.cli import main
from episweep.runner.config.files import read_yaml


@pytest.fixture
def counts():
    """Two waves with a trough near 2021-06-20, a backlog and a missing day."""
    days = np.arange(300)
    mean = 5 + 800 * np.exp(-(((days - 90) / 30) ** 2)) + 900 * np.exp(-(((days - 250) / 30) ** 2))
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"cases": rng.poisson(mean), "deaths": rng.poisson(mean / 50)})
    frame.index = pd.date_range("2021-01-01", periods=300, name="date")
    frame.loc["2021-04-01", "deaths"] = 400
    frame.drop(pd.Timestamp("2021-03-03")).to_csv("counts.csv")
    return frame


def test_data_shows_how_a_table_is_read(counts, capsys):
    assert main(["data", "counts.csv", "region.name=Peru", "data.cleaning.backlogs=drop"]) == 0
    shown = capsys.readouterr().out
    for part in ("column 'deaths', as daily counts", "2021-01-01 to 2021-10-27", "1 day: 2021-03-03"):
        assert part in shown
    assert "400 on 2021-04-01, dropped" in shown and "Peru, 32,8" in shown
    assert Path("runs/data/counts.png").read_bytes()[:4] == b"\x89PNG"


def test_data_on_a_scenario_and_on_a_faulty_table(capsys):
    assert main(["data", "--no-plot"]) == 0
    assert "2,003 on 2020-06-16, now " in capsys.readouterr().out and not Path("runs").exists()
    Path("bad.csv").write_text("date,new_cases\n2020-03-20,4\n2020-03-21,five\n")
    assert main(["data", "bad.csv"]) == 2
    assert capsys.readouterr().err.startswith("E404 bad.csv:3")


def test_init_writes_the_first_wave_of_a_country(counts, monkeypatch):
    assert main(["init", "team/peru", "--data", "counts.csv"]) == 0
    written = Path("team/peru.yaml").absolute()
    assert (
        read_yaml(written)["data"]["file"] == "../counts.csv" and len(written.read_text().splitlines()) < 45
    )
    monkeypatch.chdir("team")
    checked = episweep.check(written)
    assert checked.population == pytest.approx(32.8e6, rel=0.01) and not checked.scenario.region.lockdowns
    assert abs(pd.Timestamp(checked.end) - pd.Timestamp("2021-06-20")).days < 20


def test_init_never_passes_a_stand_in_off_as_real(counts, capsys):
    assert main(["init", "town", "--data", "counts.csv"]) == 0
    assert "region.population" in capsys.readouterr().err
    assert "provisional_region" in [notice.code for notice in episweep.check("town.yaml").warnings]
    assert main(["init", "lima", "--data", "counts.csv", "--population", "1e7", "region.country=Peru"]) == 0
    checked = episweep.check("lima.yaml")
    assert checked.population == pytest.approx(1e7)
    assert "provisional_region" not in [notice.code for notice in checked.warnings]


@pytest.mark.parametrize("series", ["cases", "deaths"])
def test_init_with_one_series_and_the_keys_that_settle_it(counts, series):
    counts[[series]].rename(columns={series: "Anzahl Meldungen"}).to_csv("one.csv", sep=";")
    assert main(["init", "austria", "--data", "one.csv", f"data.columns.{series}=Anzahl Meldungen"]) == 0
    assert episweep.check("austria.yaml").scenario.series() == [series]


def test_init_refuses_and_loses_nothing(counts, capsys):
    Path("mine.yaml").write_text("kept")
    assert main(["init", "mine", "--data", "counts.csv"]) == 2
    assert main(["init", "new", "--data", "counts.csv", "--region", "Sout Africa"]) == 2
    assert main(["init", "new", "--data", "absent.csv"]) == 2
    assert "Did you mean 'South Africa'" in capsys.readouterr().err
    assert Path("mine.yaml").read_text() == "kept" and not Path("new.yaml").exists()


def test_init_from_one_of_jhus_files(real_data):
    assert (
        main(["init", "south_africa", "--data", str(real_data / "jhu/time_series_covid19_deaths_global.csv")])
        == 0
    )
    checked = episweep.check("south_africa.yaml")
    assert (checked.scenario.region.name, checked.scenario.series()) == ("South Africa", ["cases", "deaths"])
    assert (checked.end.year, checked.end.month) == (2020, 9)
