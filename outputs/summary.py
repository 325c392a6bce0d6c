"""summary.json, and the short table that ends a run in the terminal."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..schemas.errors import Notice
from . import words
from .draws import STATISTICS, pooled, statistics
from .files import FORMAT, plain, read_json
from .result import Result
from .scores import run_scores, scores_table
from .tables import Table, paragraph
from .trust import modes, problems, verdict

SUMMARY = "summary.json"
_NEEDS = dict.fromkeys(("period", "estimates", "parameters", "dates", "log_evidence", "diagnostics"), dict)


def summarise(result: Result, extra_warnings: Iterable[Notice | Mapping[str, str]] = ()) -> dict[str, Any]:
    """What summary.json holds. It has no clock time, so the same run gives the same file."""
    about, scenario = result.metadata, result.scenario
    parameters, estimates = (
        {
            str(name): dict(zip(STATISTICS, statistics(pooled(draws)), strict=True))
            for name, draws in result.group(group).data_vars.items()
        }
        for group in ("posterior", "estimates")
    )
    parameters = _in_order(parameters, about["priors"])
    estimates = _in_order(estimates, [*words.STANDARD, *scenario["model"].get("estimates", {})])
    pinned = {name: dict.fromkeys(STATISTICS, value) for name, value in about["pinned"].items()}
    warnings = [*about["warnings"], *(vars(w) if isinstance(w, Notice) else w for w in extra_warnings)]
    sizes = result.group("sample_stats").sizes
    summary = {
        "format": FORMAT,
        "name": scenario["name"],
        "region": scenario["region"].get("name", ""),
        "population": about["population"],
        "period": {"start": about["start"], "end": str(result.dates[-1]), "fit_until": about["fit_until"]},
        "assumptions": scenario["assumptions"],
        "seed": scenario["seed"],
        "estimates": estimates,
        "parameters": parameters,
        "pinned": about["pinned"],
        "dates": {
            name: {
                key: words.date_after(about["start"], plain(entry[key])) for key in STATISTICS if key != "sd"
            }
            for name, entry in (pinned | parameters | estimates).items()
            if name in about["dates"]
        },
        "log_evidence": about["log_evidence"] or {"value": None, "error": None},
        "max_log_likelihood": about["max_log_likelihood"],
        "aicc": about["aicc"],
        "scores": run_scores(result),
        "warnings": [
            {"code": code, "message": message}
            for code, message in dict.fromkeys((w["code"], w["message"]) for w in warnings)
        ],
        "diagnostics": {"checks": [], "rhat": {}, "ess": {}, "modes": [], "prior_sensitivity": {}}
        | about["diagnostics"],
        "sampler": {key: value for key, value in about["sampler"].items() if key != "seconds"}
        | {"chains": sizes["chain"], "draws": sizes["draw"]},
        "data": {"fingerprint": about["data_fingerprint"], "files": about["files"]},
        "versions": about["versions"],
    }
    return plain(summary)


def _in_order(entries: dict[str, Any], first: Iterable[str]) -> dict[str, Any]:
    """zarr does not keep the order in which names were declared."""
    return {name: entries[name] for name in [*first, *sorted(entries)] if name in entries}


def read_summary(folder: Path | str) -> dict[str, Any]:
    return {"scores": {}} | read_json(Path(folder) / SUMMARY, _NEEDS | {"warnings": list, "data": dict})


def fit_in_words(summary: Mapping[str, Any]) -> str:
    """The figures by which fits to the same data are compared."""
    evidence, parts = summary["log_evidence"], []
    if evidence["value"] is not None:
        parts.append(f"log evidence {evidence_in_words(evidence)}")
    if summary["max_log_likelihood"] is not None:
        best = "best " if summary["parameters"] else ""
        parts.append(f"{best}log-likelihood {words.decimals(summary['max_log_likelihood'])}")
    if summary["aicc"] is not None:
        parts.append(f"AICc {words.decimals(summary['aicc'])}")
    text = ", ".join(parts)
    return text and f"{text[0].upper()}{text[1:]}."


def evidence_in_words(evidence: Mapping[str, Any]) -> str:
    error = f" +/- {max(evidence['error'], 0.01):.2f}" if evidence["error"] else ""
    return words.decimals(evidence["value"]) + error


def summary_table(summary: Mapping[str, Any]) -> str:
    units, period = words.Units.of(summary), summary["period"]
    title = f"{summary['name']}, {words.day(period['start'])} to {words.day(period['end'])}"
    if period["fit_until"] and period["fit_until"] < period["end"]:
        title += f" (a forecast after {words.day(period['fit_until'])})"
    lines = [words.printable(title)]
    # A model that defines no estimate has its parameters to show.
    if entries := summary["estimates"] or summary["parameters"]:
        several = modes(summary)[:4] if summary["estimates"] else []
        rows = [
            [words.label(name), units.value(name, entry["median"]), units.interval(name, entry)]
            + [units.value(name, medians.get(name)) for _, medians in several]
            for name, entry in entries.items()
        ]
        columns = ["", "median", "95% interval"] if any(row[2] for row in rows) else ["", "value", ""]
        columns += [heading for heading, _ in several]
        lines += [Table(columns, rows, numeric=[1, *range(3, len(columns))]).text(), ""]
    if summary.get("scores"):
        lines += [scores_table(summary["scores"], brief=True).text(), ""]
    lines += [paragraph(text) for text in (fit_in_words(summary), verdict(summary)) if text]
    lines += [paragraph(message, "Warning: ") for message in problems(summary)]
    return "\n".join(lines).rstrip()
