"""India's likelihood on one core: the kernel beside JAX's scan + vmap and SciPy's solve_ivp."""

import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from episweep.models.kernel import Kernel
from episweep.models.problem import Problem

from . import india_by_hand as hand
from .timing import use_cores

BATCH, ROUNDS = 256, 41


def in_jax(
    c: SimpleNamespace, names: list[str], theta: np.ndarray
) -> tuple[Callable[[], Any], Callable[[], Any]]:
    """The solver alone, with its curves ready, and the whole likelihood. The same steps as the kernel's."""
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
    days = jnp.arange(len(c.contacts))[:, None]

    def named(row: Any) -> SimpleNamespace:
        return SimpleNamespace(**dict(zip(names, row, strict=True)))

    def curves(row: Any) -> Any:
        return hand.curves(jnp, named(row), days, days + jnp.array([0, 0.5, 1]))

    def step(y: Any, today: Any) -> Any:
        contacts, beta, trend = today
        k = [hand.slopes(c, y, contacts, beta[0], trend[0])]
        for reach, when in ((0.5, 1), (0.5, 1), (1, 2)):
            trial = [a + reach * b for a, b in zip(y, k[-1], strict=True)]
            k.append(hand.slopes(c, trial, contacts, beta[when], trend[when]))
        y = tuple(x + (k1 + 2 * k2 + 2 * k3 + k4) / 6 for x, k1, k2, k3, k4 in zip(y, *k, strict=True))
        return y, y[7:]

    def solve(row: Any, ready: Any) -> Any:
        return jax.lax.scan(step, hand.start(jnp, c, named(row)), (c.contacts, *ready))[1]

    solver, ready = jax.jit(jax.vmap(solve)), jax.vmap(curves)(theta)
    whole = jax.jit(jax.vmap(lambda row: hand.log_likelihood(jnp, c, named(row), *solve(row, curves(row)))))
    return lambda: np.asarray(solver(theta, ready)[0])[:, -1], lambda: np.asarray(whole(theta))


def in_scipy(c: SimpleNamespace, p: SimpleNamespace) -> float:
    days = len(c.contacts)

    def slopes(t: float, y: np.ndarray) -> np.ndarray:
        day = min(int(t), days - 1)
        return np.hstack(hand.slopes(c, y[:63].reshape(7, 9), c.contacts[day], *hand.curves(np, p, day, t)))

    y = solve_ivp(slopes, (0, days), np.hstack(hand.start(np, c, p)), t_eval=np.arange(days) + 1, rtol=1e-4).y
    return hand.log_likelihood(np, c, p, y[63], y[64])


def measure() -> None:
    use_cores(1)
    problem = hand.india()
    theta, c = hand.draws(problem, BATCH), SimpleNamespace(**hand.figures(problem))
    few = [SimpleNamespace(**dict(zip(problem.names, row, strict=True))) for row in theta[:4]]
    jax_solver, jax_whole = in_jax(c, problem.names, theta)
    solver, parameters = _solver(problem), problem.parameters(theta)
    _race(
        "The solver, which gives each day's onsets and deaths. They are compared by the total of onsets.",
        {
            "episweep, curves included": lambda: solver(parameters, BATCH)[0][0].sum(axis=0),
            "JAX, with its curves ready": jax_solver,
        },
    )
    _race(
        "The whole likelihood",
        {
            "episweep": lambda: problem.log_likelihood(theta),
            "JAX": jax_whole,
            "SciPy solve_ivp": lambda: np.array([in_scipy(c, p) for p in few]),
        },
    )


def _solver(problem: Problem) -> Kernel:
    system = problem.assembly.system
    daily = [system.daily.total(formula) for formula in ("sum(onset)", "sum(into(D))")]
    return Kernel(system.program(daily))


def _race(title: str, rivals: dict[str, Callable[[], Any]]) -> None:
    values = {name: rival() for name, rival in rivals.items()}  # this compiles them, too
    times: dict[str, list[float]] = {name: [] for name in rivals}
    for _ in range(ROUNDS):  # in turn, so that a busy moment costs each the same
        for name, rival in rivals.items():
            began = time.process_time()
            rival()
            times[name].append((time.process_time() - began) / len(values[name]))
    print(title)
    ours = next(iter(rivals))
    for name, found in values.items():
        seconds, gap = np.median(times[name]), np.abs(found - values[ours][: len(found)]).max()
        ratio = seconds / np.median(times[ours])
        print(f"  {name:28} {1e6 * seconds:9.1f} us a draw, {ratio:7.1f} times, differs by {gap:.1g}")


def main() -> None:
    # In a process of its own, so that JAX finds one core and leaves no threads behind.
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        pool.submit(measure).result()
