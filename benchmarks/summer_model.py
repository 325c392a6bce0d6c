"""India's model in summerepi2. benchmarks/peer.py runs this in an environment that has it."""

import sys
import time

import jax.numpy as jnp
import numpy as np
from summer2 import CompartmentalModel, Multiply, Stratification
from summer2.parameters import Data, Function, Parameter, Time

given = np.load(sys.argv[1])
names, theta, population = list(given["names"]), given["theta"], given["population"]
p = {name: Parameter(name) for name in names}
days, bands = len(given["contacts"]), [str(k) for k in range(9)]


def transmission(t, beta1, beta2, beta3, node1, node2, tau):
    return jnp.where(t < node1, beta1, jnp.where(t < node2, beta2, beta3)) * jnp.exp(-t / tau)


def trend(t, midpoint, width):
    return 7 / 12 - 5 / 12 * jnp.tanh((t - midpoint) / width)


model = CompartmentalModel(
    (0, days), ["S", "E", "Ia", "Ip", "Im", "Is", "H", "R", "D"], ["Ia", "Ip", "Im", "Is"]
)
model.set_initial_population({"S": population.sum() - p["E0"], "E": p["E0"]})
beta = Function(transmission, [Time, *(p[x] for x in ("beta1", "beta2", "beta3", "node1", "node2", "tau"))])
model.add_infection_frequency_flow("infection", beta, "S", "E")
falling = Function(trend, [Time, p["ifr_midpoint"], p["ifr_width"]])
ages = Stratification("band", bands, ["S", "E", "Ia", "Ip", "Im", "Is", "H", "R", "D"])
for source, target, rate, shares in (
    ("E", "Ia", "gamma", given["alpha"]),
    ("E", "Ip", "gamma", 1 - given["alpha"]),
    ("Ip", "Im", "lambda_p", given["mu"]),
    ("Ip", "Is", "lambda_p", 1 - given["mu"]),
    ("Ia", "R", "lambda_a", np.ones(9)),
    ("Im", "R", "lambda_m", np.ones(9)),
    ("Is", "H", "lambda_s", np.ones(9)),
    ("H", "D", "rho", [falling * float(x) for x in given["delta"]]),
    ("H", "R", "rho", [1 - falling * float(x) for x in given["delta"]]),
):
    model.add_transition_flow(source + target, float(given[rate]), source, target)
    ages.set_flow_adjustments(source + target, {k: Multiply(x) for k, x in zip(bands, shares, strict=True)})
ages.set_population_split(dict(zip(bands, population / population.sum(), strict=True)))
ages.add_infectiousness_adjustments("Ia", dict.fromkeys(bands, Multiply(0.67)))
contacts = Data(jnp.array(given["contacts"] * population))
ages.set_mixing_matrix(Function(lambda t, x: x[jnp.minimum(jnp.int32(t), days - 1)], [Time, contacts]))
model.stratify_with(ages)
model.request_output_for_compartments("dead", ["D"])

rows = [dict(zip(names, map(float, row), strict=True)) for row in theta]
runner = model.get_runner(rows[0], include_full_outputs=False, solver="rk4")  # a step a day, like ours
deaths = float(runner._run_func(parameters=rows[0])["derived_outputs"]["dead"][-1])
began = time.process_time()
for row in rows:
    np.asarray(runner._run_func(parameters=row)["derived_outputs"]["dead"])
print((time.process_time() - began) / len(rows), deaths)
