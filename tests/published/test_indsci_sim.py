"""INDSCI-SIM on India at one fixed point, against figures from two independent implementations."""

import json

import arviz
import numpy as np
import pytest
import xarray as xr

from episweep.runner import cli

POINT = {
    "E0": 7000, "beta1": 0.073, "beta2": 0.112, "beta3": 0.213, "tau": 176, "node1": 166, "node2": 245,
    "ifr_width": 66, "ifr_midpoint": 109, "bias_initial": 198, "bias_width": 252,
    "sigma_cases": 0.35, "sigma_deaths": 0.2,
}  # fmt: skip
SERIES = ["infections", "deaths", "rt", "attack_rate", "reported_cases"]
EXPECTED = {
    "2020-03-15": [9828.59, 2.1101, 2.56763, 0.0000545616, 60.2938],
    "2020-05-01": [230036, 152.775, 1.48037, 0.00316141, 1898.4],
    "2020-09-16": [5631510, 2291.9, 0.962895, 0.293522, 96317.5],
    "2021-02-15": [84761, 146.623, 0.546422, 0.488532, 4118.33],
}


def test_the_forward_run(real_data, tmp_path):
    pins = [f"+fix.{name}={value}" for name, value in POINT.items()]
    assert cli.main(["run", "scenario=india", *pins, "output.dir=forward", "tracking=off"]) == 0
    summary = json.loads((tmp_path / "forward" / "summary.json").read_text())
    assert summary["max_log_likelihood"] == pytest.approx(-129.089, abs=0.05)
    assert summary["estimates"]["true_deaths"]["median"] == pytest.approx(327_544, rel=0.003)
    tree = xr.open_datatree(tmp_path / "forward" / "posterior.zarr")
    paths = tree["trajectories"].to_dataset().squeeze()
    for date, expected in EXPECTED.items():
        np.testing.assert_allclose([paths[name].sel(date=date) for name in SERIES], expected, rtol=0.003)
    everyone = sum(paths[name].sum("age") for name in ("S", "E", "Ia", "Ip", "Im", "Is", "H", "R", "D"))
    np.testing.assert_allclose(everyone, 1_332_900_000, rtol=1e-6)
    pointwise = arviz.from_datatree(tree).log_likelihood
    assert float(pointwise["cases"].sum() + pointwise["deaths"].sum()) == pytest.approx(-129.089, abs=0.05)
