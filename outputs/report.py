"""A run's report.html and figures/."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import yaml

from . import trust, words
from .answer import answer, conditions, meaning
from .draws import STATISTICS, density, pooled, statistics
from .figures import corner, panels
from .observed import FLAGS, Observed
from .page import Cards, Cell, Code, Folded, Notes, Picture, Remark, Section, Table, write_page
from .result import Result
from .score_report import run_blocks
from .summary import fit_in_words

Summary = Mapping[str, Any]


def write_report(result: Result, summary: Summary) -> None:
    period = summary["period"]
    about = [summary["region"], f"{words.day(period['start'])} to {words.day(period['end'])}"]
    subtitle = " · ".join(filter(None, [*about, result.scenario.get("description")]))
    sections = [
        Section("The answer", _answer(result, summary)),
        Section("The fit", _fit(result)),
        Section("The forecast", run_blocks(result.folder, summary)),
        Section("Checks and warnings", _checks(summary)),
        Section("Estimates", _estimates(result, summary)),
        Section("Parameters and priors", _parameters(result, summary)),
        Section("Data", _data(result, summary)),
        Section("How it was made", _provenance(result, summary)),
    ]
    write_page(result.folder / "report.html", summary["name"], subtitle, sections)


def _answer(result: Result, summary: Summary) -> list[Any]:
    units = words.Units.of(summary)
    cards = [
        (words.label(name), units.value(name, entry["median"]), units.interval(name, entry))
        for name, entry in summary["estimates"].items()
        if entry["median"] is not None
    ]
    caveats = [warning["message"] for warning in summary["warnings"] if warning["code"] == "caveat"]
    notes = [("bad", "", message) for message in dict.fromkeys([*caveats, *trust.failures(summary)])]
    verdict = trust.verdict(summary)
    if others := len(trust.problems(summary)) - len(notes):
        verdict += f" See also {words.count(others, 'warning')} under Checks and warnings."
    if verdict:
        notes.append(("" if notes or others else "good", "", verdict))
    return [
        *answer(result, summary),
        cards and Cards(cards[:10]),
        Remark(conditions(result, summary)),
        notes and Notes(notes),
    ]


def _fit(result: Result) -> list[Any]:
    blocks: list[Any] = []
    path = result.folder / "figures" / "panels.png"
    if panels.draw_panels(result, path):
        caption = (
            "The line is the model's median. For a reported series the bands show where a report should "
            "fall, noise included; elsewhere they show the uncertainty of the quantity itself."
        )
        if any((Observed.of(result, name).span > 1).any() for name in result.observations):
            caption += (
                " A total over several days stands at their middle, scaled to the panel's number of days."
            )
        blocks.append(Picture(path, caption))
    blocks += _surveys(result)
    path = path.with_name("series.png")
    if panels.draw_other_series(result, path):
        blocks.append(Picture(path, "Further series: the model's other outputs, and its curves that vary."))
    return blocks


def _surveys(result: Result) -> list[Any]:
    surveys = result.group("surveys")
    if "survey" not in surveys.sizes:
        return []
    shares = words.Units(percentages=frozenset([""]))
    expected = statistics(pooled(surveys["expected"]))
    rows = []
    for index, name in enumerate(map(str, surveys["survey"].values)):
        survey = {key: surveys[key].values[index] for key in surveys.data_vars if key != "expected"}
        found = {"median": survey["observed"], "lower": survey["lower"], "upper": survey["upper"]}
        model = dict(zip(STATISTICS, expected[:, index], strict=True))
        above, below = model["lower"] > found["upper"], model["upper"] < found["lower"]
        side = "The model is higher" if above else "The model is lower" if below else ""
        rows.append(
            [
                Cell(name, result.scenario["surveys"].get(name, {}).get("source", "")),
                " to ".join(dict.fromkeys(words.day(str(survey[key])) for key in ("start", "end"))),
                "fitted" if survey["fitted"] else "only a check",
                *(Cell(words.percent(e["median"]), shares.interval("", e)) for e in (found, model)),
                Cell(side, tone="bad") if side else Cell("They overlap", tone="good"),
            ]
        )
    remark = (
        "The model's figure allows for the survey's ages and test, the delay to antibodies and any waning."
    )
    return [
        Table(["Survey", "Dates", "Use", "Found", "Model", "95% intervals"], rows, [3, 4]),
        Remark(remark),
    ]


def _checks(summary: Summary) -> list[Any]:
    units, diagnostics = words.Units.of(summary), summary["diagnostics"]
    notes = [("bad", "Warning.", message) for message in trust.problems(summary)]
    notes += [("good", "Passed.", check["message"]) for check in diagnostics["checks"] if check["passed"]]
    blocks: list[Any] = [Notes(notes) if notes else "There are no warnings."]
    if len(modes := diagnostics["modes"]) > 1:
        names = list(summary["estimates"])
        rows: list[list[str | Cell]] = [
            [
                f"Mode {index}",
                Cell(words.percent(mode["weight"], 2), share=mode["weight"]),
                *(units.value(name, mode["estimates"].get(name)) for name in names),
            ]
            for index, mode in enumerate(modes, 1)
        ]
        blocks += [
            "The posterior has separate modes: different stories that each fit the data. Their medians:",
            Table(["", "Probability", *map(words.label, names)], rows, range(1, len(names) + 2)),
        ]
    return blocks


def _estimates(result: Result, summary: Summary) -> list[Any]:
    units, sensitivity = words.Units.of(summary), summary["diagnostics"]["prior_sensitivity"]
    rows = []
    for name, entry in summary["estimates"].items():
        moved = sensitivity.get(name)
        rows.append(
            [
                Cell(words.label(name), meaning(name, result.scenario)),
                *(units.value(name, entry[key]) for key in ("median", "mean")),
                units.interval(name, entry),
                Cell(words.decimals(moved, 3), tone="bad" if (moved or 0) >= trust.SENSITIVE else ""),
            ]
        )
    if not rows:
        return []
    columns = ["Estimate", "Median", "Mean", "95% interval", "Prior sensitivity"]
    remark = (
        f"Prior sensitivity is found by power-scaling the priors; from {trust.SENSITIVE} up, they matter. "
        "It cannot see the effect of a uniform prior's bounds."
    )
    return [_without_empty(columns, rows, numeric=(1, 2, 3, 4)), sensitivity and Remark(remark)]


def _without_empty(columns: list[str], rows: list[list[Any]], numeric: tuple[int, ...]) -> Table:
    """A table without the columns that hold nothing, as intervals do in a forward run."""
    cells = Table(columns, rows).cells
    kept = [
        index
        for index in range(len(columns))
        if index == 0 or any(row[index].shapes or row[index].text not in ("", words.MISSING) for row in cells)
    ]
    right = [place for place, index in enumerate(kept) if index in numeric]
    return Table([columns[index] for index in kept], [[row[index] for index in kept] for row in cells], right)


def _parameters(result: Result, summary: Summary) -> list[Any]:
    units = words.Units(summary["period"]["start"], frozenset(summary["dates"]))
    diagnostics, prior = summary["diagnostics"], result.group("prior")
    draws = {name: result.draws(name, "posterior") for name in summary["parameters"]}
    rows: list[list[Any]] = [
        [
            name,
            result.metadata["priors"].get(name, ""),
            Cell(shapes=_shapes(prior[name].values.ravel(), draws[name]) if name in prior else ()),
            Cell(units.value(name, entry["median"]), _day_number(units, name, entry["median"])),
            units.interval(name, entry),
            words.decimals(diagnostics["rhat"].get(name), 3),
            words.decimals(diagnostics["ess"].get(name), 0),
        ]
        for name, entry in summary["parameters"].items()
    ]
    for name, value in summary["pinned"].items():
        text = units.value(name, value) if name in units.dates else words.setting(value)
        rows.append([name, "pinned", "", Cell(text, _day_number(units, name, value)), "", "", ""])
    if not rows:
        return []
    columns = ["Parameter", "Prior", "Prior (grey) and posterior", "Median", "95% interval", "R-hat"]
    blocks: list[Any] = [_without_empty([*columns, "Effective draws"], rows, numeric=(3, 4, 5, 6))]
    if shown := corner.most_entangled(draws):
        path = result.folder / "figures" / "corner.png"
        corner.draw_corner({name: draws[name] for name in shown}, units, path)
        caption = (
            "Corner plot: each parameter's posterior, and for each pair the regions that hold 50% and 95% "
            "of it. A slanting ridge means that the two trade off."
        )
        if len(shown) < len(draws):
            caption += f" Shown are the {len(shown)} of {len(draws)} parameters most correlated with another."
        blocks.append(Picture(path, caption))
    return blocks


def _day_number(units: words.Units, name: str, value: float | None) -> str:
    return f"day {words.decimals(value, 1)}" if name in units.dates else ""


def _shapes(prior: np.ndarray, posterior: np.ndarray) -> tuple[str, ...]:
    """The two densities over the prior's range, each to its own height."""
    prior = prior[np.isfinite(prior)]
    low, high = np.quantile(prior, [0.005, 0.995])
    low, high = min(low, posterior.min()), max(high, posterior.max())
    if not 0 < high - low < np.inf:
        return ()
    shapes = []
    for draws, width, tall in ((prior, 4.0, 14), (posterior, 0.9, 23)):
        heights = 24 - tall * density(draws, low, high, 81, width)
        shapes.append(" ".join(["0,24", *(f"{1.25 * i:g},{y:.1f}" for i, y in enumerate(heights)), "100,24"]))
    return tuple(shapes)


def _data(result: Result, summary: Summary) -> list[Any]:
    rows, changes = [], []
    for name in result.observations:
        data = Observed.of(result, name)
        likelihood = result.scenario["observations"][name].get("likelihood", {}).get("dist", "not fitted")
        tallies = (np.isfinite(data.raw), data.fitted, data.held_out, data.changed)
        rows.append([name, likelihood.replace("_", " "), *(f"{days.sum():,}" for days in tallies)])
        for day in np.flatnonzero(data.changed | (data.flag > 0)):
            done = (
                "kept" if not data.changed[day] else "changed" if np.isfinite(data.used[day]) else "dropped"
            )
            why = f"{FLAGS[data.flag[day]]}, {done}" if data.flag[day] else done
            counts = (words.decimals(data.raw[day], 0), words.decimals(data.used[day], 1))
            changes.append([name, words.day(str(result.dates[day])), *counts, why])
    files = [[file["name"], file["key"], file["sha256"]] for file in summary["data"]["files"]]
    columns = ["Series", "Likelihood", "Reports", "Fitted", "Held out", "Changed by cleaning"]
    return [
        rows and Table(columns, rows, range(2, 6)),
        changes
        and Folded(
            f"Each day that was flagged or changed ({len(changes):,})",
            [Table(["Series", "Day", "Reported", "Used", ""], changes, [2, 3])],
        ),
        files and Folded("Files read, with their checksums", [Table(["File", "Key", "SHA-256"], files)]),
    ]


def _provenance(result: Result, summary: Summary) -> list[Any]:
    sampler = summary["sampler"]
    made = summary["parameters"] and (
        f"Fitted by {sampler['name']} with seed {summary['seed']}: "
        f"{words.count(sampler['chains'], 'chain')} of {words.count(sampler['draws'], 'draw')}, "
        f"from {words.count(sampler['calls'], 'likelihood call')}. "
    )
    scenario = yaml.dump(
        result.scenario,
        Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper),
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
        width=110,
    )
    return [
        (made or "") + fit_in_words(summary),
        Folded("The scenario in full", [Code(scenario)]),
        Remark(", ".join(f"{name} {version}" for name, version in summary["versions"].items())),
    ]
