"""Run folders with made-up draws, for shapes of result that would be slow to get from a fit."""

import json

import numpy as np

from episweep.outputs.store import Writer

START = np.datetime64("2020-03-01")
DRAWS = ("chain", "draw")


def made_up_run(
    folder,
    *,
    attack=0.4,
    spread=0.02,
    parameters=3,
    draws=50,
    days=70,
    span=1,
    outputs=("infections", "deaths", "attack_rate", "ifr", "case_undercount", "rt"),
    observations=("cases", "deaths"),
    extras=False,
    scenario=None,
    **metadata,
):
    """A logistic wave. `extras` adds cleaning, surveys and R(t) from cases."""
    rng = np.random.default_rng(1)
    shape, t, dates = (2, draws) if draws > 1 else (1, 1), np.arange(days), START + np.arange(days)
    z = rng.normal(size=shape) * (draws > 1)
    size = (attack + spread * z)[..., None]
    rise = 1 / (1 + np.exp(-(t - 0.55 * days) / (0.09 * days)))
    infections = 1e6 * size * np.gradient(rise)
    series = {
        "infections": infections,
        "deaths": infections * 0.003,
        "attack_rate": size * rise / rise[-1],
        "ifr": size / attack * 0.003 * (1 - 0.6 * rise),
        "case_undercount": size / attack * (40 - 25 * rise),
        "rt": size / attack * (2.4 - 1.8 * rise),
    }
    series = {name: series.get(name, infections / 7) for name in outputs}
    estimates = {
        name: values[..., -1] for name, values in series.items() if name not in ("infections", "deaths")
    }
    if "deaths" in series:
        estimates["true_deaths"] = series["deaths"].sum(axis=-1)
    names = ["node", *(f"beta{k}" for k in range(1, parameters))][:parameters]
    theta = {name: 30 + z * (k % 3 - 1) + rng.normal(size=shape) for k, name in enumerate(names)}
    fit_until = np.datetime64(metadata.get("fit_until") or dates[-1])

    store = Writer(folder / "posterior.zarr")
    axes = {"chain": range(shape[0]), "draw": range(shape[1])}
    prior = {name: rng.uniform(0, 60, shape) for name in names}
    groups = {"posterior": theta, "estimates": estimates, "prior": prior, "sample_stats": {"lp": z}}
    for group, variables in groups.items():
        store.group(group, **axes)
        for name, values in variables.items():
            store.add(group, name, DRAWS, values)
    store.group("trajectories", **axes, date=dates)
    store.group("posterior_predictive", **axes, date=dates)
    store.group("observed_data", date=dates)
    for name, values in series.items():
        store.add("trajectories", name, (*DRAWS, "date"), values, role="output")
    for index, name in enumerate(observations):
        expected, ends = infections / 20 ** (index + 1), t % span == span - 1
        noisy = rng.poisson(expected * rng.lognormal(0, 0.15, expected.shape)).astype(float)
        for day in t[ends]:
            noisy[..., day] = noisy[..., day + 1 - span : day + 1].sum(axis=-1)
        raw, flag = np.where(ends, noisy[0, 0], np.nan), np.zeros(days, dtype=np.int8)
        used = raw.copy()
        if extras and index == 1 and span == 1:
            raw[30], flag[30] = raw[30] + 500, 1
            used[10:30] += 25 * used[10:30] / used[10:30].mean() / 20
        data = {"": used, "_raw": raw, "_span": np.where(ends, span, 1), "_flag": flag}
        for part, values in (data | {"_fitted": (used > 0) & (dates <= fit_until)}).items():
            store.add("observed_data", name + part, ["date"], values)
        store.add("trajectories", f"reported_{name}", (*DRAWS, "date"), expected, role="expected")
        store.add("posterior_predictive", name, (*DRAWS, "date"), noisy)
    if extras:
        store.group("surveys", **axes, survey=["early", "late"])
        found, at = np.array([0.35, 0.6]) * attack, np.array([days // 2, 4 * days // 5])
        surveys = {"start": dates[at - 3], "end": dates[at + 3], "fitted": np.array([True, False])}
        for name, values in (
            surveys | {"observed": found, "lower": found - 0.02, "upper": found + 0.02}
        ).items():
            store.add("surveys", name, ["survey"], values)
        store.add("surveys", "expected", (*DRAWS, "survey"), size * rise[at] * 0.9)
        store.group("case_rt", date=dates)
        for name in ("mode", "lower", "upper"):
            store.add("case_rt", name, ["date"], 2.4 - 1.8 * rise + rng.normal(0, 0.15, days))
    config = {
        "name": "wave",
        "region": {"name": "Testland"},
        "assumptions": {"undercount": 2},
        "model": {},
        "observations": {name: {"likelihood": {"dist": "poisson"}} for name in observations},
        "surveys": {},
        "sampler": {"name": "pocomc"},
        "seed": 1,
    }
    about = {
        "scenario": config | (scenario or {}),
        "versions": {"episweep": "0.1.0"},
        "start": str(START),
        "fit_until": None,
        "population": 1e6,
        "log_evidence": {"value": -100.0, "error": 0.1},
        "max_log_likelihood": -90.0,
        "aicc": None,
        "warnings": [],
        "priors": dict.fromkeys(names, "uniform(0, 60)"),
        "pinned": {},
        "dates": ["node"],
        "files": [{"key": "data.file", "name": "counts.csv", "sha256": "ab" * 32}],
        "data_fingerprint": "f" * 16,
        "sampler": {"name": "pocomc", "calls": 1000, "effort": 1, "seconds": 1.5},
        "diagnostics": {"checks": [], "rhat": {}, "ess": {}, "modes": [], "prior_sensitivity": {}},
    }
    store.finish(about | metadata)
    (folder / "scenario.yaml").write_text(json.dumps(about["scenario"]))
    return folder
