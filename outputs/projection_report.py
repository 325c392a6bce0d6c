"""A projection, or a sweep of them, for a reader: in the terminal and as report.html."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from . import words
from .listing import cell_label, short_keys
from .page import Cards, Cell, Code, Folded, Notes, Picture, Remark, Section, Table, write_page
from .projection import SCENARIOS, Cells, Summary, read_projection
from .tables import paragraph

_PLAIN = words.Units()
_PAIRED = (
    "Each stored draw is replayed with and without the change, so an interval for what is averted is that of "
    "the paired difference. It takes the fitted model at its word: all else, people's behaviour included, "
    "keeps its fitted course."
)
_BANDS = "Lines are medians, and shading shows 95% intervals. Below zero, the change adds and does not avert."


def _name(total: str) -> str:
    return total.replace("reported_", "reported ", 1)


def _flipped(entry: Mapping[str, Any]) -> dict[str, float]:
    return {"median": -entry["median"], "lower": -entry["upper"], "upper": -entry["lower"]}


def _effects(summary: Summary) -> list[tuple[str, str, Mapping[str, Any]]]:
    """For each total: its name, whether the change averts or adds, and how many."""
    return [
        (_name(name), "averts", x) if x["median"] >= 0 else (_name(name), "adds", _flipped(x))
        for name, x in summary["averted"].items()
        if summary["first_change"]
    ]


def answer(summary: Summary) -> str:
    end = words.day(summary["period"]["end"])
    if not summary["first_change"]:
        return f"The run's own scenario, carried on to {end}."
    parts, said = [], ""
    for name, verb, entry in _effects(summary)[:2]:
        interval = _PLAIN.interval("", entry)
        parts.append(f"{verb + ' ' if verb != said else ''}{words.number(entry['median'])} {name}")
        parts[-1] += f" (95% interval {interval})" if interval else ""
        said = verb
    start = f"The change acts from {words.day(summary['first_change'])}."
    return f"{start} By {end} it {words.listed(parts)}." if parts else start


def _entry(units: words.Units, name: str, entry: Mapping[str, Any] | None, brief: bool) -> Cell:
    if entry is None or entry["median"] is None:
        return Cell()
    if brief:
        return Cell(units.estimate(name, entry))
    return Cell(units.value(name, entry["median"]), units.interval(name, entry))


def _table(summary: Summary, brief: bool = False) -> Table:
    """Totals over the period, and then the estimates."""
    shares = frozenset(words.PERCENTAGES)
    units = words.Units(summary["period"]["start"], frozenset(summary["dates"]), shares)
    rows = []
    for part in ("totals", "estimates"):
        for name in summary["what_if"][part]:
            if part == "totals":
                averted = summary["averted"].get(name)
                label, change = f"Total {_name(name)}", averted and _flipped(averted)
            else:
                label, change = words.label(name), summary["difference"].get(name)
            row = [Cell(label), *(_entry(units, name, summary[x][part].get(name), brief) for x in SCENARIOS)]
            rows.append([*row, _entry(words.Units(percentages=shares), name, change, brief)])
    if not summary["first_change"]:
        return Table(["", "Projection"], [[row[0], row[2]] for row in rows], [1])
    if brief:  # only one interval fits in a terminal
        rows = [[row[0], *(Cell(cell.text.partition(" (")[0]) for cell in row[1:3]), row[3]] for row in rows]
    return Table(["", "Baseline", "What-if", "What-if less baseline"], rows, [1, 2] if brief else [1, 2, 3])


def projection_text(summary: Summary) -> str:
    lines = [paragraph(answer(summary)), "", _table(summary, brief=True).text(), ""]
    lines += [paragraph(warning["message"], "Warning: ") for warning in summary["warnings"]]
    if inherited := summary["run"]["warnings"]:
        lines.append(f"The run itself has {words.count(len(inherited), 'warning')}, which the report lists.")
    return "\n".join(lines).rstrip()


def _inherited(summaries: Sequence[Summary]) -> list[Any]:
    messages = {warning["message"]: None for summary in summaries for warning in summary["run"]["warnings"]}
    return [messages and Notes([("bad", "", message) for message in list(messages)[:100]])]


def _subtitle(summary: Summary) -> str:
    period = f"{words.day(summary['period']['start'])} to {words.day(summary['period']['end'])}"
    return " · ".join(filter(None, [summary["region"], period, f"replays {summary['run']['folder']}"]))


def write_report(folder: Path, summary: Summary) -> None:
    from .figures.projections import draw_projections

    figure = folder / "figures" / "projection.png"
    cards = [
        (f"{name.capitalize()} {verb[:-1]}ed", words.number(x["median"]), _PLAIN.interval("", x))
        for name, verb, x in _effects(summary)
    ]
    drawn = draw_projections({"What-if" if summary["first_change"] else "Projection": folder}, figure)
    own = [("bad", "", warning["message"]) for warning in summary["warnings"]]
    top = [
        answer(summary),
        cards and Cards(cards),
        summary["overrides"] and Code("\n".join(summary["overrides"])),
    ]
    sections = [
        Section("The answer", [*top, own and Notes(own), cards and Remark(_PAIRED)]),
        Section("Over time", [drawn and Picture(figure, _BANDS)]),
        Section("Totals and estimates", [_table(summary), Remark("Medians, with their 95% intervals.")]),
        Section("Warnings from the fit", _inherited([summary])),
    ]
    write_page(folder / "report.html", f"{summary['name']}: what if", _subtitle(summary), sections)


def _labels(cells: Cells) -> list[str]:
    short = short_keys({"keys": list({key: None for _, swept in cells for key in swept})})
    return [cell_label({"swept": swept, "name": folder.name}, short) for folder, swept in cells]


def _sweep_table(cells: Cells, brief: bool = False) -> Table:
    summaries = [read_projection(folder) for folder, _ in cells]
    totals = {name: None for summary in summaries for name in summary["averted"]}
    names = sorted(totals, key=lambda name: name.startswith("reported_"))[: 2 if brief else 6]
    # A model with nothing to add up has its estimates to show.
    others = list(
        {x: None for summary in summaries if not summary["averted"] for x in summary["difference"]}
    )[:2]
    rows = [
        [Cell(label, link=f"{folder.name}/report.html" * (folder / "report.html").exists())]
        + [_entry(_PLAIN, name, summary["averted"].get(name), brief) for name in names]
        + [_entry(_PLAIN, name, summary["difference"].get(name), brief) for name in others]
        for label, (folder, _), summary in zip(_labels(cells), cells, summaries, strict=True)
    ]
    columns = [f"{_name(x).capitalize()} averted" for x in names] + [f"Change in {x}" for x in others]
    return Table(["What-if", *columns], rows, () if brief else range(1, len(columns) + 1))


def _cell_warnings(cells: Cells) -> list[str]:
    """Each once, saying which cells have it unless all do."""
    found: dict[str, list[str]] = {}
    for label, (folder, _) in zip(_labels(cells), cells, strict=True):
        for warning in read_projection(folder)["warnings"]:
            found.setdefault(warning["message"], []).append(label)
    return [
        text if len(x) == len(cells) else f"With {words.listed(x, 3)}: {text}" for text, x in found.items()
    ]


def sweep_text(cells: Cells) -> str:
    lines = [
        _sweep_table(cells, brief=True).text(),
        "",
        "Medians and 95% intervals. Below zero, a change adds.",
    ]
    return "\n".join([*lines, *(paragraph(message, "Warning: ") for message in _cell_warnings(cells)[:10])])


def write_sweep_report(folder: Path, cells: Cells) -> None:
    from .figures.projections import draw_projections

    summaries, figure = [read_projection(place) for place, _ in cells], folder / "figures" / "projections.png"
    drawn = draw_projections(dict(zip(_labels(cells), (place for place, _ in cells), strict=True)), figure)
    shared = [word for word in summaries[0]["overrides"] if all(word in x["overrides"] for x in summaries)]
    top: list[Any] = [_sweep_table(cells), Remark(f"Medians, with their 95% intervals. {_PAIRED}")]
    if warnings := _cell_warnings(cells):
        top.append(Notes([("bad", "", message) for message in warnings[:100]]))
    sections = [
        Section("The answer", [*top, shared and Folded("In every cell", [Code("\n".join(shared))])]),
        Section("Over time", [drawn and Picture(figure, _BANDS)]),
        Section("Warnings from the fit", _inherited(summaries)),
    ]
    subtitle = f"{words.count(len(cells), 'projection')} over {words.listed(cells[0][1]) or 'no key'}"
    write_page(folder / "report.html", f"{summaries[0]['name']}: what if", subtitle, sections)
