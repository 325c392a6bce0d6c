"""The six forecast models refitted to India, beside their published figures and from two seeds."""

import itertools
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

import episweep

MONTH_ENDS = ["2020-10-31", "2020-11-30", "2020-12-31"]
PERIODS = ["04-15", "05-04", "05-18", "06-01", "07-01", "08-01", "09-01", "10-01", "10-16"]


class Fit:
    def __init__(self, name: str, *overrides: str) -> None:
        self.name = name
        with tempfile.TemporaryDirectory() as folder:
            options = [f"output.dir={Path(folder) / 'run'}", "tracking=off", "cores=1"]
            began = time.process_time()
            run = episweep.run(None, [f"scenario={name}", *overrides, *options])
            assert isinstance(run, episweep.Run)
            self.summary, self.tree = run.summary, run.tree.load()
        shown = " ".join(word for word in overrides if not word.startswith(("+fix.", "model.")))
        print(f"\n{name} {shown} ({time.process_time() - began:.0f} CPU s)")
        if any(warning["code"] == "chains_disagree" for warning in self.summary["warnings"]):
            print("  THE CHAINS DISAGREE")

    def on(self, name: str, dates: Any = MONTH_ENDS, quantile: float | None = None) -> np.ndarray:
        """The posterior mean, as the papers give it, or a quantile."""
        draws, over = self.tree["trajectories"][name].sel(date=dates), ["chain", "draw"]
        return (draws.mean(over) if quantile is None else draws.quantile(quantile, over)).values

    def means(self, *names: str) -> list[float]:
        return [(self.summary["parameters"] | self.summary["estimates"])[name]["mean"] for name in names]


def show(label: str, ours: Any, published: Any, within: float | None = None, relative: bool = True) -> None:
    ours, published = np.atleast_1d(ours), np.atleast_1d(published)
    gap = np.abs(ours / published - 1 if relative else ours - published).max()
    form = "{:.1%}" if relative else "{:.2f}"
    verdict = (
        "" if within is None else f", target {form.format(within)}: {'met' if gap <= within else 'MISSED'}"
    )
    print(f"  {label}: {listed(ours)}; published {listed(published)}; gap {form.format(gap)}{verdict}")


def listed(values: Sequence[float] | np.ndarray) -> str:
    return " ".join(f"{x:,.0f}" if x >= 1000 else f"{x:.4g}" for x in values)


def second_seed(first: Fit, *names: str) -> None:
    """Medians from two seeds, and the largest gap of any parameter in posterior standard deviations."""
    second = Fit(first.name, "seed=2")
    for name in names:
        both = [
            [fit.summary["estimates"][name][x] for x in ("median", "lower", "upper")]
            for fit in (first, second)
        ]
        print(f"  {name}, median and 95% limits: seed 1 {listed(both[0])}; seed 2 {listed(both[1])}")
    a, b = (fit.tree["posterior"].to_dataset() for fit in (first, second))
    gaps = abs((a.median() - b.median()) / a.std()).to_array()
    print(f"  largest gap between medians: {float(gaps.max()):.2f} sd")
    print("  log evidence:", *(f"{fit.summary['log_evidence']['value']:.2f}" for fit in (first, second)))


def baseline() -> None:
    for source in ("covid19india", "jhu"):  # the authors fitted JHU's counts
        baseline_limits(Fit("baseline", f"data.source={source}"))


def baseline_limits(fit: Fit) -> None:
    for label, quantile, published in (
        ("mean", None, [8.71, 11.12, 13.34]),
        ("lower limit", 0.025, [8.63, 10.83, 12.81]),
        ("upper limit", 0.975, [8.80, 11.43, 13.93]),
    ):
        show(
            f"cases, millions, {label}", fit.on("cumulative_cases", quantile=quantile) / 1e6, published, 0.01
        )


def esir() -> None:
    fit = Fit("esir")
    show("gamma and R0", fit.means("gamma", "R0"), [0.0806, 3.45], 0.1)
    cases = fit.on("cumulative_cases") / 1e6
    show("cases on 31 October, millions", cases[0], 8.35, 0.03)
    show("cases on 31 December, millions", cases[2], 14.85, 0.15)
    show(
        "their 95% limits",
        [fit.on("cumulative_cases", quantile=q)[2] / 1e6 for q in (0.025, 0.975)],
        [9.88, 21.81],
    )
    show("active cases", fit.on("active_cases"), [767_409, 1_102_169, 1_641_102])
    show("deaths", fit.on("cumulative_deaths"), [129_483, 167_547, 225_579])


def saphire() -> None:
    fit = Fit("saphire")
    show("reported, millions", fit.on("cumulative_cases") / 1e6, [8.17, 8.93, 9.26], 0.015)
    show("total, millions", fit.on("total_infections") / 1e6, [578.21, 612.79, 622.32], 0.1)
    show("under-reporting factor", fit.on("case_undercount"), [70.7, 64.8, 60.5])
    second_seed(fit, "total_infections", "cumulative_cases")


def seir_fansy() -> None:
    for name, within in (("seir_fansy_published", 0.005), ("seir_fansy", None)):
        fit = Fit(name)
        show("reported, millions", fit.on("cumulative_cases") / 1e6, [8.51, 9.91, 10.97], within)
        show("total, millions", fit.on("total_infections") / 1e6, [59.32, 68.71, 75.89], within)
        show("total deaths", fit.on("true_deaths"), [361_520, 442_250, 504_760], within)
        print(f"  highest log-likelihood: {fit.summary['max_log_likelihood']:,.0f}")


def waves() -> None:
    names = ("case_undercount", "death_undercount", "ifr_reported", "ifr")
    label = "case and death factors, IFR1, IFR2"
    first, second = [11.11, 3.56, 0.00129, 0.00461], [26.73, 5.77, 0.00032, 0.00183]
    show(label, Fit("seir_fansy_wave1").means(*names), first)
    show(label, Fit("seir_fansy_wave2").means(*names), second)
    show(label, Fit("seir_fansy_wave2", "assumptions.tested=0.048").means(*names), second, 0.03)
    for tested, missed, within in ((0.1, 0.15, None), (0.123, 0.3, 0.03)):
        assumed = [f"assumptions.tested={tested}", f"assumptions.false_negative={missed}"]
        fit = Fit("seir_fansy_wave1", *assumed)
        show(label, fit.means(*names), first, within)
        # The authors predict with the initial state dated one day later than their likelihood has it.
        late = {"P0": 1837, "RR0": 169, "DR0": 53}
        pins = [f"+fix.{name}={value['mean']:.6f}" for name, value in fit.summary["parameters"].items()]
        start = ["period.start=2020-04-02", *(f"model.constants.{name}={x}" for name, x in late.items())]
        show(f"{label}, a day late", Fit(fit.name, *assumed, *start, *pins).means(*names), first, within)


def icm() -> None:
    fit = Fit("icm")
    starts = np.array([f"2020-{day}" for day in PERIODS], dtype="datetime64[D]")
    by_period = [fit.on("rt", slice(a, b - 1)).mean() for a, b in itertools.pairwise(starts)]
    show("R by period from 15 April", by_period, [1.22, 1.33, 1.41, 1.05, 1.11, 1.05, 0.89, 0.83], 0.1, False)
    deaths = fit.on("cumulative_deaths")
    show("deaths on 31 October", deaths[0], 122_412, 0.03)
    show("deaths on 31 December", deaths[2], 142_982, 0.1)
    show("infections, millions", fit.on("total_infections") / 1e6, [37.17, 39.54, 41.38], 0.2)
    second_seed(fit, "total_infections", "cumulative_deaths", "rt")


def seihdr() -> None:
    fit = Fit("seihdr")
    rates = fit.on("attack_rate", ["2020-08-31", "2021-02-01"])
    show("attack rate on 31 August and 1 February", rates, [0.054, 0.10], 0.25)
    deaths, height = (fit.summary["estimates"][name] for name in ("cumulative_deaths", "peak_deaths"))
    peak = np.datetime64("2020-03-12") + int(fit.tree["estimates"]["peak_date"].median())
    met = str(peak).startswith("2021-05")
    print(f"  peak: {height['median']:,.0f} deaths on {peak}; target May 2021: {'met' if met else 'MISSED'}")
    met, limits = 330_000 <= deaths["median"] <= 560_000, [deaths[x] for x in ("median", "lower", "upper")]
    print(f"  deaths by 13 June: {listed(limits)}; target 330,000-560,000: {'met' if met else 'MISSED'}")
    with tempfile.TemporaryDirectory() as folder:
        words = ["scenario=seihdr", "sampler=optimize", "curves.beta.nodes=range(5,15)", "tracking=off"]
        sweep = episweep.run(
            None, [*words, f"output.dir={Path(folder) / 'nodes'}"], multirun=True, cell_reports=False
        )
        assert isinstance(sweep, episweep.Sweep)
        table = sweep.table.sort_values("curves.beta.nodes")
        print(
            table[["curves.beta.nodes", "max_log_likelihood", "aicc", "cumulative_deaths"]]
            .round(1)
            .to_string(index=False)
        )


def main() -> None:
    for model in (baseline, esir, saphire, seir_fansy, waves, icm, seihdr):
        model()
