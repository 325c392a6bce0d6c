"""Scoring finished runs' forecasts."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..outputs.contest import Entrant, hold_contest, over_origins, score_rows
from ..outputs.score_report import best_in_words, contest_table, write_scores
from ..outputs.summary import read_summary
from ..outputs.tables import paragraph
from ..schemas.errors import Fault, InputError
from .cell import digest
from .members import members
from .results import Folders
from .sweeps.folders import RUNS, claim, mark


@dataclass(frozen=True)
class Scores:
    folder: Path
    table: pd.DataFrame  # scores.csv: a row for each model, origin and series
    text: str  # for the terminal

    def __repr__(self) -> str:
        return self.text


def score(
    runs: Folders,
    *,
    output: Path | str | None = None,
    series: Sequence[str] = (),
    horizon: int | None = None,
    ensemble: bool = False,
) -> Scores:
    """Score these runs' and sweeps' forecasts against what was reported after `fit_until`.

    `horizon` keeps the first so many days of each forecast, and `ensemble` adds the runs' equal mixture.
    """
    if horizon is not None and horizon < 1:
        raise InputError(Fault("E203", f"a horizon of {horizon} days is empty", "horizon", "Give 1 or more."))
    series = [series] if isinstance(series, str) else list(series)
    # Cells that differ only in their period are one model at several origins.
    entrants = [
        Entrant(one.label(without=("period.",)) or read_summary(one.folder)["name"], one.folder, one.keys)
        for one in members(runs)
    ]
    scored = hold_contest(entrants, series, horizon, {x.model for x in entrants} if ensemble else ())
    identity = digest([[x.folder.resolve() for x in entrants], series, horizon, ensemble])
    folder = Path(output).expanduser() if output else RUNS / f"scores_{identity[:10]}"
    with claim(folder, "table of scores"):
        mark(folder, "table of scores", "", [])
        write_scores(folder, scored)
    rows, means = score_rows(scored), over_origins(scored)
    said = ["Each score is the mean over the origins." * (len(means) < len(rows)), best_in_words(scored)]
    if unscored := len(entrants) - len({one.folder for one in scored if one.folder}):
        said.append(f"{unscored} of the {len(entrants)} runs had nothing to score.")
    table = contest_table(means if len(means) < len(rows) else rows, brief=True).text()
    text = "\n".join([table, "", *map(paragraph, filter(None, said))]).rstrip()
    return Scores(folder.absolute(), pd.DataFrame(rows), text)
