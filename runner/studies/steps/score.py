"""Scoring the runs' forecasts against what was then reported."""

from typing import Annotated

from pydantic import Field

from ....outputs.words import listed
from ..rivals import RivalSettings, ensemble_of, named_runs, with_published
from . import Finding, Step
from .select import Columns


class Settings(RivalSettings):
    series: Columns = []
    """The series to score; by default, all that have reports after `period.fit_until`."""
    horizon: Annotated[int, Field(ge=1)] | None = None
    """Only the first so many days of each forecast are scored."""


def run(step: Step, settings: Settings) -> Finding:
    from ....outputs.contest import Entrant, hold_contest, score_rows
    from ....outputs.score_report import best_in_words, contest_blocks
    from ....outputs.scores import TITLES

    entrants = [Entrant(model, folder) for model, folder in named_runs(step, settings)]
    members = ensemble_of([entrant.model for entrant in entrants], settings)
    scored = hold_contest(entrants, settings.series, settings.horizon, members, every_series=False)
    rows = with_published(step, settings, score_rows(scored), list(TITLES))
    missing = [name for name in settings.series if all(row["series"] != name for row in rows)]
    text = best_in_words(scored) + f" No run has a forecast of {listed(missing)} to score." * bool(missing)
    return Finding(rows, contest_blocks(scored, rows, step.figure()), text.strip())
