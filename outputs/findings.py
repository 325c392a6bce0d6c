"""What a sweep shows, in the words and tables that the terminal and the report share."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from . import words
from .listing import (
    DONE,
    RUN,
    Listing,
    cell_label,
    comparable,
    finished,
    names_in,
    one_fit_sets,
    ranked_by,
    same_data,
    score,
    short_keys,
    units_of,
    varying,
)

CRITERIA = {"log_evidence": "evidence", "aicc": "AICc"}
Entry = Mapping[str, Any]


def in_rank_order(listing: Listing) -> list[Entry]:
    """Set by set of the same data, best first; then the cells without a result."""
    ranked = [sorted(cells, key=lambda cell: cell["rank"] or math.inf) for cells in same_data(listing)]
    return [
        *(cell for cells in ranked for cell in cells),
        *(c for c in listing["cells"] if c["status"] != DONE),
    ]


def ranges(listing: Listing) -> list[str]:
    """For each estimate: how far its median moves over the cells, and what its spread comes from."""
    said, short = [], short_keys(listing)
    for name in names_in(listing, "estimates"):
        cells = [cell for cell in finished(listing) if math.isfinite(comparable(cell, name, "median"))]
        cells.sort(key=lambda cell: comparable(cell, name, "median"))
        low, high = (units_of(c).value(name, c["estimates"][name]["median"]) for c in (cells[0], cells[-1]))
        text = f"{words.label(name)}: " + (
            f"{low} in every cell." if low == high else f"from {low} to {high}."
        )
        if low != high and (spread := listing["spread"].get(name)):
            called = short | {RUN: "how the runs differ"}
            sources = [(share, called[key]) for key, share in spread["keys"].items()]
            sources = sorted([*sources, (spread["data"], "what the data leave open")], reverse=True)
            parts = [f"{share:.0%} from {source}" for share, source in sources[:4] if share >= 0.005]
            text += f" Its spread comes {words.listed(parts)}."
        said.append(text)
    return said


def support(cell: Entry, best: Entry, criterion: str) -> str:
    """How a cell stands to the best, on Kass and Raftery's scale of Bayes factors."""
    if cell["rank"] == 1:
        return "best"
    gap = (score(best, criterion) or 0) - (score(cell, criterion) or 0)
    errors = [entry["log_evidence"]["error"] or 0 for entry in (cell, best)] if criterion != "aicc" else []
    if gap < max(1, 2 * math.hypot(*errors)):
        return "about as good"
    return "somewhat worse" if gap < 3 else "clearly worse" if gap < 5 else "far worse"


def ranking(listing: Listing) -> str:
    sets = same_data(listing)
    if len(sets) > 1:
        text = (
            f"The {len(finished(listing)):,} cells saw different data ({len(sets):,} sets), so they are not "
        )
        within = any(cell["rank"] for cell in listing["cells"])
        return text + "ranked by evidence" + (" against each other, only within each set." if within else ".")
    ranked = [cell for cell in in_rank_order(listing) if cell["rank"]]
    if not ranked:
        return ""
    criterion, short = ranked_by(sets[0]), short_keys(listing)
    close = [cell for cell in ranked if support(cell, ranked[0], criterion) in ("best", "about as good")]
    if len(close) == len(ranked):
        return f"By {CRITERIA[criterion]}, the data do not prefer any cell to another."
    gap = (score(ranked[0], criterion) or 0) - (score(ranked[len(close)], criterion) or 0)
    margin = f"{2 * gap:,.1f} higher in AICc" if criterion == "aicc" else f"{gap:,.1f} lower in log evidence"
    best = words.listed([f"({cell_label(cell, short)})" for cell in close], 4)
    alike = ", about equally" if len(close) > 1 else ""
    favour = "slightly favour" if gap < 3 else "favour"
    return f"The data {favour} {best}{alike}. The next cell is {margin}.{_cautions(listing, ranked)}"


def _cautions(listing: Listing, ranked: Sequence[Entry]) -> str:
    """What a ranking does not show."""
    said = []
    if sum(axis.key.startswith("assumptions.") for axis in varying(listing, ranked)) > 1:
        said.append("This ranks combinations: the data may not tell one assumption from another.")
    if any(warning["code"] == "autocorrelated_residuals" for warning in ranked[0]["warnings"]):
        said.append("The residuals are autocorrelated, so the gaps are overstated.")
    if unsure := sum(any(w["code"] == "chains_disagree" for w in cell["warnings"]) for cell in ranked):
        said.append(
            f"The chains disagree in {words.count(unsure, 'cell')}, whose place is not to be trusted."
        )
    return "".join(f" {sentence}" for sentence in said)


def one_fit(listing: Listing) -> str:
    sets, short = one_fit_sets(listing), short_keys(listing)
    if not sets:
        return ""
    examples = words.listed([f"({cell_label(cell, short)})" for cell in sets[0]], 3)
    others = f" The same goes for {words.count(len(sets) - 1, 'more set')}." if len(sets) > 1 else ""
    differ = words.listed(words.in_a_sentence(name) for name in differing(sets[0]))
    still = f", though they differ in {differ}" if differ else ""
    return f"The data cannot tell {examples} apart: they are one fit{still}.{others}"


def differing(cells: Sequence[Entry]) -> list[str]:
    """The estimates whose medians differ among these cells by more than sampling would explain."""
    names = []
    for name in names_in({"cells": cells}, "estimates"):
        medians, sds = ([comparable(cell, name, key) for cell in cells] for key in ("median", "sd"))
        if not math.isclose(min(medians), max(medians), rel_tol=1e-6, abs_tol=0.25 * max(0, *sds)):
            names.append(name)
    return names


def warned(listing: Listing) -> str:
    codes = [code for cell in listing["cells"] for code in {w["code"]: None for w in cell["warnings"]}]
    tally = [f"{code} in {words.count(codes.count(code), 'cell')}" for code in dict.fromkeys(codes)]
    return f"Warnings: {words.listed(tally)}." if tally else ""


def unfinished(listing: Listing) -> str:
    statuses = [cell["status"] for cell in listing["cells"] if cell["status"] != DONE]
    tally = [f"{statuses.count(status):,} {status}" for status in dict.fromkeys(statuses)]
    return f"Of {words.count(len(listing['cells']), 'cell')}, {words.listed(tally)}." if tally else ""
