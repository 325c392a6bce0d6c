"""Scores for a reader: tables, figures and the files of `episweep score`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from . import words
from .contest import ENSEMBLE, Entrant, Row, Scored, day_rows, hold_contest, over_origins, score_rows
from .listing import Listing, cell_label, short_keys
from .page import Cell, Folded, Picture, Remark, Section, Table, write_page
from .scores import BRIEF, HOW_TO_READ, TITLES, in_words, scores_table
from .tables import write_csv

PUBLISHED = "published_"
_FANS = "Each line is a forecast's mean, and the shading its 95% interval. A dotted line is an origin."
_REFERENCE = (
    "Rel-MSPE sets each forecast against the first of its series: above 1 it is the better. It leaps on any "
    "day when a forecast crosses the reports. Running totals correlate with almost any forecast."
)


def contest_table(rows: Sequence[Row], brief: bool = False) -> Table:
    """A row's `published_NAME` stands under its NAME. The best WIS of each series is marked."""
    labels = [
        name
        for name in ("series", "region", "model", "origin", "origins")
        if len({row.get(name) for row in rows}) > 1 or name == "series"
    ]
    labels += ["origins"] * ("origins" not in labels and rows[0].get("origins", 1) > 1)
    names = [name for name in (BRIEF if brief else TITLES) if any(row[name] is not None for row in rows)]
    rivals: dict[tuple, list[float]] = {}
    for row in rows:
        rivals.setdefault(_round(row), []).append(row["wis"])
    body = []
    for row in rows:
        best = len(rivals[_round(row)]) > 1 and row["wis"] == min(rivals[_round(row)])
        cells = [
            Cell(
                in_words(name, row[name]),
                in_words(name, row.get(PUBLISHED + name)),
                tone="good" if best and name == "wis" else "",
            )
            for name in names
        ]
        body.append([*(Cell(str(row[label])) for label in labels), *cells])
    titles = [*map(str.capitalize, labels), *(TITLES[name] for name in names)]
    return Table(titles, body, range(len(labels), len(titles)))


def _round(row: Row) -> tuple:
    return row["series"], row["region"], row.get("origin")


def best_in_words(scored: Sequence[Scored]) -> str:
    rivals: dict[str, list[Row]] = {}
    regions = len({one.row["region"] for one in scored}) > 1
    for row in over_origins(scored):
        rivals.setdefault(row["series"] + f" in {row['region']}" * regions, []).append(row)
    won: dict[str, list[str]] = {}
    for series, rows in rivals.items():
        if len(rows) > 1 and len({row["days"] for row in rows}) == 1:  # other days are another test
            won.setdefault(min(rows, key=lambda row: row["wis"])["model"], []).append(series)
    best = "; ".join(f"{model} for {words.listed(series)}" for model, series in won.items())
    return best and f"Best by the weighted interval score: {best}."


def contest_blocks(scored: Sequence[Scored], rows: Sequence[Row], figure: Path) -> list[Any]:
    """`rows` are those of `scored`, perhaps with published figures added."""
    from .figures.forecasts import draw_by_horizon, draw_forecasts

    draw_forecasts(scored, figure)
    means = over_origins(scored)
    rolling = len(means) < len(rows)
    remark = f"{HOW_TO_READ} {_REFERENCE if any(row['reference'] for row in rows) else ''}"
    if any(name.startswith(PUBLISHED) for name in rows[0]):
        remark = f"Published figures are in small print. {remark}"
    ensembles = {f"{row['series']}: {row['members']}": None for row in rows if row["model"] == ENSEMBLE}
    blocks: list[Any] = [
        rolling and "Each score is the mean over the origins.",
        contest_table(means if rolling else rows),
        Remark(remark),
        ensembles and Remark(f"The ensemble's members, of equal weight. {'. '.join(list(ensembles)[:12])}."),
        Picture(figure, _FANS),
    ]
    if rolling:
        draw_by_horizon(scored, figure := figure.with_stem(f"{figure.stem}_by_horizon"))
        blocks.append(
            Picture(figure, "The weighted interval score at each horizon, averaged over the origins.")
        )
        blocks.append(Folded("Each origin", [contest_table(rows)]))
    return blocks


def write_scores(folder: Path, scored: Sequence[Scored]) -> None:
    rows, days = score_rows(scored), list(day_rows(scored))
    for stale in (folder / "figures").glob("forecasts*.png"):
        stale.unlink()
    blocks = contest_blocks(scored, rows, folder / "figures" / "forecasts.png")
    models, origins = ({row[name] for row in rows} for name in ("model", "origin"))
    subtitle = f"{words.count(len(models), 'model')}, {words.count(len(origins), 'origin')}"
    sections = [Section("The answer", [best_in_words(scored)]), Section("Scores", blocks)]
    write_page(folder / "report.html", "Forecast scores", subtitle, sections)
    write_csv(folder / "days.csv", list(days[0]), days)
    write_csv(folder / "scores.csv", list(rows[0]), rows)


def run_blocks(folder: Path, summary: Mapping[str, Any]) -> list[Any]:
    """For a run's own report."""
    from .figures.forecasts import draw_forecasts

    if not summary["scores"]:
        return []
    draw_forecasts(
        hold_contest([Entrant("Forecast's mean", folder)]), figure := folder / "figures" / "forecast.png"
    )
    text = f"The fit saw nothing reported after {words.day(summary['period']['fit_until'])}."
    return [text, scores_table(summary["scores"]), Remark(HOW_TO_READ), Picture(figure, _FANS)]


def sweep_blocks(listing: Listing) -> list[Any]:
    """For a sweep's report: each cell's own scores."""
    short = short_keys(listing)
    tables: dict[str, dict[str, Any]] = {}
    for cell in listing["cells"]:
        for series, scores in cell.get("scores", {}).items():
            tables.setdefault(series, {})[cell_label(cell, short)] = scores
    more = "episweep score compares the cells over the same horizon, and averages over origins."
    folds = [Folded(series, [scores_table(cells, heading="Cell")]) for series, cells in tables.items()]
    return folds and [*folds, Remark(f"{HOW_TO_READ} {more}")]
