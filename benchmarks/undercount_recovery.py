"""Whether a joint fit to India's simulated counts and serosurveys recovers a known undercount."""

import tempfile

import numpy as np

import episweep
from episweep.runner.config.compose import compose

TRUTH = {
    **{"E0": 7000, "beta1": 0.073, "beta2": 0.112, "beta3": 0.213, "tau": 176, "node1": 166, "node2": 245},
    **{"ifr_width": 66, "ifr_midpoint": 109, "bias_initial": 150, "bias_width": 252},
    **{"sigma_cases": 0.35, "sigma_deaths": 0.2, "death_undercount": 3},
}


def main() -> None:
    rng = np.random.default_rng(1)
    # Counts of zero are common at first, and the lognormal would leave them out.
    scenario = ["scenario=india_joint", "observations=negative_binomial", "data.cleaning.backlogs=keep"]
    pinned = [*scenario, *(f"fix.{name}={value}" for name, value in TRUTH.items())]
    counts = episweep.simulate(None, pinned).counts
    with tempfile.TemporaryDirectory() as folder:

        def run(name: str, words: list[str]) -> episweep.Run:
            options = ["tracking=off", f"output.dir='{folder}/{name}'"]
            return episweep.run(None, [*words, *options], data=counts, cell_reports=False)

        true = run("truth", pinned)
        surveys = []
        for name, survey in compose(None, scenario).scenario.surveys.items():
            tested = round(survey.sample[1])  # as precise as the real one
            positive = rng.binomial(tested, true.tree["surveys"]["expected"].sel(survey=name).item())
            figures = f"tested: {tested}, positive: {positive}, estimate: null, lower: null, upper: null"
            surveys.append(f"surveys.{name}={{{figures}}}")
        fitted = run("fit", [*scenario, *surveys]).summary
        known = {name: true.summary["estimates"][name]["median"] for name in ("attack_rate", "true_deaths")}
    found = fitted["parameters"] | fitted["estimates"]
    for name, value in {"death_undercount": TRUTH["death_undercount"], **known}.items():
        print(
            f"{name}: true {value:.4g},",
            "fitted {median:.4g} ({lower:.4g} to {upper:.4g})".format(**found[name]),
        )
    print("Warnings:", ", ".join(warning["code"] for warning in fitted["warnings"]) or "none")
