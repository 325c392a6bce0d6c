import csv
import datetime as dt
import functools
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

import episweep
from episweep.runner import cli

TASKS = ["reference_date", "target", "horizon", "target_end_date", "location"]
OUTPUT = ["output_type", "output_type_id", "value"]
REPORTS = pd.read_csv(Path(__file__).parents[1] / "samples" / "tiny.csv")
project = functools.partial(episweep.project, cell_reports=False)


def predicted(run):
    return run.tree["posterior_predictive"]["cases"].values.reshape(-1, 60)


def test_a_hub_gets_its_folders_columns_quantiles_and_trajectories(held_out):
    assert cli.main(["export", str(held_out.folder), "--format", "hubverse"]) == 0
    table = pd.read_csv("model-output/episweep-tiny/2021-02-05-episweep-tiny.csv")
    assert list(table.columns) == [*TASKS, *OUTPUT] and not table.duplicated([*TASKS, *OUTPUT[:2]]).any()
    assert (
        (pd.to_datetime(table.target_end_date) - pd.Timestamp("2021-02-05")).dt.days == table.horizon
    ).all()

    def wide(target, kind):
        rows = table[(table.target == target) & (table.output_type == kind)]
        return rows.pivot(index="output_type_id", columns="horizon", values="value")

    levels = [0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99]
    assert wide("cases", "quantile").index.tolist() == pytest.approx(levels)
    assert wide("cases", "quantile").values == pytest.approx(
        np.quantile(predicted(held_out)[:, 36:], levels, axis=0)
    )
    samples = wide("cases", "sample")
    assert samples.index.tolist() == list(range(1, 101))
    assert set(map(tuple, samples.values)) <= set(map(tuple, predicted(held_out)[:, 36:]))
    assert wide("cumulative_cases", "sample").equals(REPORTS.iloc[:36, 1].sum() + samples.cumsum(axis=1))


def test_weekly_targets_add_the_days_already_reported(held_out):
    options = {
        "weekly": True,
        "reference_date": "2021-02-06",
        "horizon": 2,
        "location": "01",
        "parquet": True,
    }
    (file,) = episweep.export(
        held_out.folder, format="hubverse", series="cases=wk inc", model_id="a-b", **options
    )
    assert file == Path("model-output/a-b/2021-02-06-a-b.parquet")
    stored = pyarrow.parquet.read_table(file)
    text, date = pa.string(), pa.date32()
    assert stored.schema.types == [date, text, pa.int32(), date, text, text, text, pa.float64()]
    medians = stored.to_pandas().query("output_type_id == '0.5'")
    assert medians.horizon.tolist() == [0, 1, 2] and medians.target_end_date.iloc[-1] == dt.date(2021, 2, 20)
    assert set(medians.location) == {"01"} and set(medians.target) == {"wk inc"}
    draws = predicted(held_out)
    weeks = [
        REPORTS.iloc[30:36, 1].sum() + draws[:, 36],
        draws[:, 37:44].sum(axis=1),
        draws[:, 44:51].sum(axis=1),
    ]
    assert medians.value.tolist() == np.median(weeks, axis=1).tolist()


def test_a_sweep_has_a_file_for_each_model_and_origin(rolling):
    files = episweep.export(rolling.folder, format="hubverse", draws=0)
    assert [file.name for file in files[1:3]] == [
        "2021-01-29-episweep-tiny_0_3.csv",
        "2021-02-05-episweep-tiny_0_35.csv",
    ]
    whole = pd.read_csv(episweep.export(rolling.folder, output="all.csv", format="hubverse", draws=0)[0])
    assert whole.columns[0] == "model_id" and len(whole) == sum(len(pd.read_csv(file)) for file in files)
    with pytest.raises(episweep.InputError, match="E503"):
        episweep.export(rolling.folder, format="hubverse", model_id="one-model")


def test_a_what_if_is_not_tied_to_reports_that_it_would_have_changed(held_out):
    words = ["changes.transmission={factor: 0, start: 2021-01-21}", "period.end=2021-03-10"]
    projection = project(held_out.folder, words)
    table = pd.read_csv(episweep.export(projection.folder, output="hub.csv", format="hubverse")[0])
    last = table.query("target == 'cumulative_cases' and horizon == 33 and output_type_id == 0.5")
    totals = dict(zip(last.scenario_id, last.value, strict=True))
    assert totals["what_if"] == REPORTS.iloc[:20, 1].sum() and totals["baseline"] > 10_000
    tidy = pd.read_csv(episweep.export(projection.folder, output="tidy.csv")[0])
    found = tidy.query(
        "scenario == 'what_if' and group == 'totals' and name == 'deaths' and statistic == 'upper'"
    )
    assert found.value.item() == pytest.approx(projection.summary["what_if"]["totals"]["deaths"]["upper"])


def test_a_run_that_was_only_carried_on_is_a_plain_forecast(tiny, tmp_path):
    run = tiny(tmp_path / "run", "fix={beta: 0.35, seeds: 20}", "period.end=2021-03-03")
    longer = project(run.folder, ["period.end=2021-03-15"])
    for result, days in ((run, 2), (longer, 14)):
        table = pd.read_csv(episweep.export(result.folder, output=f"{days}.csv", format="hubverse")[0])
        assert list(table.columns) == [*TASKS, *OUTPUT] and not table.duplicated([*TASKS, *OUTPUT[:2]]).any()
        assert set(table.reference_date) == {"2021-03-01"} and table.horizon.max() == days


def test_a_tidy_table_holds_the_summary_the_series_and_the_data(held_out):
    assert cli.main(["export", str(held_out.folder)]) == 0
    table, summary = pd.read_csv("run.csv"), held_out.summary
    assert list(table.columns) == ["group", "name", "date", "age", "statistic", "value"]
    assert not table.duplicated(table.columns[:-1]).any() and "S" not in set(table.name)
    values = table.set_index(["group", "name", "statistic"]).sort_index(kind="stable").value
    assert values["posterior", "beta", "lower"].item() == pytest.approx(
        summary["parameters"]["beta"]["lower"]
    )
    assert values["scores", "cases", "wis"].item() == pytest.approx(summary["scores"]["cases"]["wis"])
    assert values["observed_data", "cases", "reported"].tolist() == REPORTS.iloc[:, 1].tolist()
    median = held_out.tree["trajectories"]["rt"].median(["chain", "draw"]).values
    assert values["trajectories", "rt", "median"].values == pytest.approx(median)


def test_draws_and_compartments_come_when_asked_for(rolling):
    (file,) = episweep.export(rolling.folder, output="s.parquet", series=["S=susceptible"], draws=5)
    table = pd.read_parquet(file)
    assert list(table.columns[:2]) == ["period.fit_until", "fix.beta"] and set(table.name) == {"susceptible"}
    stored = [run.tree["trajectories"]["S"].values.ravel() for run in rolling.runs]
    assert table.value.tolist() == np.concatenate(stored).tolist()


def test_names_stay_text_in_a_spreadsheet(tiny, tmp_path, no_sweep_report):
    words = ["fix={beta: 0.35, seeds: 20}", "period.fit_until=2021-02-25", "region.name='=1+1','ಮೈಸೂರು, \"M\"'"]
    sweep = tiny(tmp_path / "sweep", *words, multirun=True)
    episweep.export(sweep.folder, output="tidy.csv", series="cases=@cases")
    episweep.export(sweep.folder, output="hub.csv", series="cases=@cases", format="hubverse")
    for file, place, name in (("tidy.csv", "region.name", "name"), ("hub.csv", "location", "target")):
        with open(file, encoding="utf-8", newline="") as text:
            rows = list(csv.DictReader(text))
        assert {row[place] for row in rows} == {"'=1+1", 'ಮೈಸೂರು, "M"'} and {row[name] for row in rows} == {
            "'@cases"
        }


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["-o", "mine.csv"], "E501"),
        (["-o", "table.xlsx"], "neither CSV nor Parquet"),
        (["--format", "hub"], "there is no format 'hub'"),
        (["--weekly"], "Add --format hubverse"),
        (["--series", "infection"], "Did you mean 'infections'?"),
        (["--format", "hubverse", "--model-id", "../up"], "not a model id"),
        (["--format", "hubverse", "--reference-date", "6/2/2021"], "not a date"),
        (["--format", "hubverse", "--horizon", "0"], "no day of forecast"),
    ],
)
def test_mistakes_are_named_and_leave_nothing(held_out, capsys, words, said):
    Path("mine.csv").write_text("mine")
    assert cli.main(["export", str(held_out.folder), *words]) == 2
    assert said in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["mine.csv"] and Path("mine.csv").read_text() == "mine"
