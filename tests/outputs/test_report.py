import numpy as np
import pytest
import xarray as xr
from matplotlib.path import Path as Outline

from episweep.outputs.figures import corner

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def titles(figure):
    return [ax.get_title(loc="left") for ax in figure.axes]


def points(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    x, y = line.get_data()
    return x[np.isfinite(y)], y[np.isfinite(y)]


def test_a_full_report(tmp_path, finished, drawn, page):
    check = {"name": "prior_bound", "passed": False, "message": "node is at its bound."}
    folder = finished(
        tmp_path / "a", True, extras=True, fit_until="2020-04-29", diagnostics={"checks": [check]}
    )
    report, data = page(folder / "report.html"), xr.open_datatree(folder / "posterior.zarr")["observed_data"]
    top = report.text[: report.text.rindex("The fit The line")]
    assert "The forecast is that by 9 May 2020, about 40" in top
    assert "of the population of Testland will have been infected" in top
    assert f"against {int(data['deaths_raw'].sum()):,} deaths reported" in top
    assert "node is at its bound." in top and "undercount = 2" in top
    assert (
        "node uniform(0, 60) 30 Mar 2020" in report.text or "node uniform(0, 60) 31 Mar 2020" in report.text
    )
    assert "only a check 24.0% 22.0% to 26.0%" in report.text and "The model is higher" in report.text
    assert "backlog, changed" in report.text

    figures = {path.name for path in (folder / "figures").iterdir()}
    assert figures >= {"corner.png", "panels.png", "series.png"}
    assert [source[:22] for source in report.values("src")] == ["data:image/png;base64,"] * len(figures)
    assert all(link.startswith("#") for link in report.values("href"))

    cases, deaths, infected, _, _, rt = drawn[0].axes
    assert titles(drawn[0])[3:5] == [
        "Case undercount: infections per reported case",
        "Infection fatality ratio",
    ]
    assert points(cases, "Data, held out")[1].tolist() == data["cases"].values[60:].tolist()
    changed = data["date"].values[data["deaths"] != data["deaths_raw"]].astype("M8[D]").astype(float)
    assert len(changed) > 5 and points(deaths, "Changed by cleaning")[0].tolist() == changed.tolist()
    assert points(infected, "Survey, fitted")[1] == pytest.approx([0.14])
    assert points(infected, "Survey, only a check")[1] == pytest.approx([0.24])
    assert len(points(rt, "R(t) from cases alone")[0]) == 70


def test_a_model_of_its_own_with_weekly_totals_and_forty_parameters(tmp_path, finished, drawn, page):
    own = {"outputs": ("beds",), "observations": ("admissions",), "span": 7, "days": 73, "parameters": 40}
    folder = finished(tmp_path / "a", True, **own)
    text = page(folder / "report.html").text
    assert titles(drawn[0]) == ["Reported admissions per week"] and titles(drawn[1])[-1] == "beds"
    assert "The model finds that beds is" in text and "Attack rate" not in text
    assert "beta39" in text and "16 of 40 parameters" in text
    (ax,) = drawn[0].axes
    # The model's line is on the scale of the weekly totals, which stand in the middle of their weeks.
    x, totals = points(ax, "Data")
    assert x[0] == np.datetime64("2020-03-04").astype(float)
    assert np.interp(x, *points(ax, "Model")).sum() == pytest.approx(totals.sum(), rel=0.15)


def test_a_forward_run_without_data_has_no_intervals(tmp_path, finished, drawn, page):
    bare = {"outputs": ("attack_rate",), "observations": (), "parameters": 0, "draws": 1, "days": 9}
    folder = finished(tmp_path / "a", True, pinned={"node": 30.5}, log_evidence=None, **bare)
    text = page(folder / "report.html").text
    assert "By 9 Mar 2020, 40.0% of the population" in text and "forward run" in text
    assert "node pinned 31 Mar 2020" in text and "95% interval" not in text
    assert len(drawn) == 1 and not drawn[0].axes[0].collections


def test_names_stay_text(tmp_path, finished, page):
    name = '<script>alert("x")</script> $\\frac{ ಕರ್ನಾಟಕ'
    scenario = {"name": name, "region": {"name": name}, "description": name}
    small = {"outputs": ("attack_rate",), "observations": ("$\\frac{$ ಕ",), "parameters": 0, "days": 9}
    warned = [{"code": "x", "message": name}]
    report = page(finished(tmp_path / "a", True, scenario=scenario, warnings=warned, **small) / "report.html")
    assert report.text.count(name) >= 5
    assert "script" not in {tag for tag, _ in report.tags}


@pytest.mark.parametrize("correlation", [0, 0.95])
def test_the_corner_plots_regions_hold_what_they_claim(correlation):
    rng, covariance = np.random.default_rng(3), [[1, correlation], [correlation, 1]]
    sample, fresh = (0.5 + rng.multivariate_normal([0, 0], covariance, n) / 6 for n in (1000, 20_000))
    outlines, _ = corner._regions(*sample.T)
    held = [Outline(*outline).contains_points(fresh).mean() for outline in outlines]
    assert held == pytest.approx([0.95, 0.5], abs=0.04)
