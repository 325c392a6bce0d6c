"""The publishers' own files, against figures and extracts that were made apart from this reader."""

import hashlib

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from episweep.runner.data import india
from episweep.runner.data.countries import country_contacts
from episweep.runner.data.people import People
from episweep.runner.data.sources import registry
from episweep.schemas.region import Region

FILES = {
    "national": "covid19india/case_time_series.csv",
    "states": "covid19india/states.csv",
    "jhu": "jhu",
    "owid": "owid/owid-covid-data.csv",
    "who": "who/WHO-COVID-19-global-data.csv",
}


def dated(counts, field="raw"):
    return pd.Series(getattr(counts, field), pd.date_range(counts.first, periods=len(counts.raw)))


def test_india_differs_between_publishers_only_as_is_known(real_data, read):
    found = {name: read(real_data / file, ["cases", "deaths"], "India") for name, file in FILES.items()}
    cases, deaths = ({name: dated(both[key]) for name, both in found.items()} for key in ("cases", "deaths"))
    totals = {name: dated(both["deaths"], "total")["2021-01-31"] for name, both in found.items()}
    assert [totals[name] for name in ("national", "states", "jhu", "owid")] == [
        153837,
        154428,
        154392,
        154392,
    ]
    assert [cases[name]["2020-09-16"] for name in ("national", "states", "jhu")] == [97860, 97860, 97894]
    assert cases["who"]["2020-09-17"] == 97894
    for series in (cases, deaths):
        # The two copies were taken at different times, and book one day's counts on different dates.
        apart = (series["owid"] - series["jhu"]).dropna()
        assert apart.sum() == 0 and list(apart[apart != 0].index) == list(
            pd.date_range("2020-12-31", periods=3)
        )
    gap = (deaths["states"] - deaths["national"])[:"2021-01-31"]
    assert (
        gap["2020-09-01":"2020-09-05"].between(104, 135).all()
        and abs(gap.drop(gap.nlargest(5).index).sum()) < 20
    )
    assert (deaths["jhu"]["2020-03-21"], cases["jhu"]["2021-01-08"]) == (-1, 0)
    # The states' file lacks 28 days, which are not zeros: the next count covers them.
    assert cases["states"]["2020-01-31":"2020-03-01"].isna().sum() == 28
    assert dated(found["states"]["cases"], "span")["2020-01-31":"2020-03-02"].max() > 7


def test_the_shipped_rows_are_jhus(real_data, load, read):
    shipped, later = (
        dated(load().counts["deaths"], "total"),
        dated(read(real_data / "jhu", ["deaths"], "India"), "total"),
    )
    assert shipped[:-1].equals(later[shipped.index[:-1]])


def test_mumbais_backlog_is_found_and_spread(real_data, load):
    inputs = load(
        "scenario=indsci_sim", "region=mumbai", "period.end=2020-10-31", "data.cleaning.backlogs=spread"
    )
    deaths = inputs.counts["deaths"]
    assert dated(deaths)[deaths.flag == "backlog"].to_dict() == {pd.Timestamp("2020-06-16"): 917}
    assert dated(deaths, "cleaned")["2020-06-16"] < 120
    assert np.nansum(deaths.cleaned) == pytest.approx(np.nansum(deaths.raw))
    assert np.isnan(deaths.raw[0]) and deaths.total[0] == 204


def test_karnatakas_districts_sum_to_the_state(real_data, read):
    summed = read(real_data / "covid19india/districts.csv", ["deaths"], "Karnataka", sum_regions=True)
    state = dated(read(real_data / FILES["states"], ["deaths"], "Karnataka"), "total")
    assert dated(summed, "total").equals(state["2020-04-26":])


def test_indias_contacts(real_data, load, ledger):
    contacts = load("scenario=india").contacts
    mixes = contacts["home"], contacts["home"] + 0.5 * contacts["work"]
    assert_allclose([np.abs(np.linalg.eigvals(mix)).max() for mix in mixes], [3.98987, 5.19851], atol=5e-6)
    for setting, matrix in country_contacts("India", "prem2017", ledger).items():
        assert_allclose(
            matrix, np.loadtxt(real_data / f"contacts/india_prem2017_{setting}.csv", delimiter=",")
        )
    assert country_contacts("South Korea", "prem2017", ledger)["home"].shape == (
        16,
        16,
    )  # a sheet with no header


def test_ages_of_every_state_and_the_extracted_districts(real_data, ledger):
    for name, keys in (("states", ["state"]), ("districts", ["district", "state"])):
        for place, rows in pd.read_csv(real_data / f"population/{name}_age_census2011.csv").groupby(keys):
            region = Region(
                name=place[0], state=place[1] if len(place) > 1 else None, ages={"source": "census2011"}
            )
            assert People(region, None, ledger).ages[1].tolist() == rows.population.tolist(), place
    assert not ledger.notices


def test_districts_scaled_to_the_state_sum_to_it(real_data, ledger):
    names = (
        pd.read_csv(real_data / "population/districts_population.csv").query("state == 'Karnataka'").district
    )
    totals = [People(Region(name=name, scale_to_state=True), None, ledger).total for name in names]
    assert sum(totals) == pytest.approx(65_798_000)


@pytest.mark.parametrize(
    ("region", "population"),
    [
        ("region=karnataka", 65_798_000),
        ("region=bengaluru", 9_588_910),
        ("region=chennai", 7_100_000),
        ("region=delhi", 19_814_000),
        ("region=mumbai", 12_442_373),
        ("region=pune", 9_426_959),
        ("region.name=mysore", 2_994_744),
        ("region.name=Orissa", 43_671_000),
    ],
)
def test_a_region_brings_its_own_counts_and_people(real_data, load, region, population):
    inputs = load("scenario=india", region)
    assert inputs.population.sum() == pytest.approx(population)
    assert 0.005 < dated(inputs.counts["cases"], "total")["2021-02-15"] / population < 0.05


def test_names_that_need_help(real_data, ledger, load, refusal):
    assert "Did you mean 'Karnataka'" in refusal(load, "scenario=india", "region.name=Karnatka")
    assert "Bijapur in Chhattisgarh" in refusal(india.find_place, Region(name="Bijapur"), ledger)
    assert india.find_place(Region(name="Bijapur", state="Karnataka"), ledger).name == "Vijayapura"
    young, state = (People(Region(name=name), None, ledger).ages[1] for name in ("Palghar", "Maharashtra"))
    assert young.tolist() == state.tolist() and "those of Maharashtra" in ledger.notices[0].message


def test_the_checksums_are_those_of_the_files(real_data):
    for name, published in registry().items():
        assert published.sha256 in (None, hashlib.sha256((real_data / name).read_bytes()).hexdigest()), name
