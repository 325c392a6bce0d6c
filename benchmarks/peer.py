"""India's model in summerepi2, installed in an environment of its own, beside the kernel."""

import os
import subprocess
import tempfile
import time
import venv
from pathlib import Path

import numpy as np

from episweep.models.trajectories import Trajectories

from . import india_by_hand as hand

PEER = "summerepi2==1.3.6"


def main() -> None:
    problem = hand.india()
    theta = hand.draws(problem, 1024)
    with tempfile.TemporaryDirectory() as scratch:
        # EPISWEEP_PEER_PYTHON names a Python that already has the peer.
        if not (python := os.environ.get("EPISWEEP_PEER_PYTHON")):
            venv.create(scratch, with_pip=True)
            python = str(Path(scratch) / "bin" / "python")
            subprocess.run([python, "-m", "pip", "install", "--quiet", PEER], check=True)
        given = Path(scratch) / "india.npz"
        np.savez(given, names=problem.names, theta=theta[:100], **hand.figures(problem))
        script = Path(__file__).with_name("summer_model.py")
        printed = subprocess.run(
            [python, script, given], check=True, stdout=subprocess.PIPE, text=True
        ).stdout
    theirs, their_deaths = map(float, printed.split()[-2:])
    deaths = Trajectories(problem)(theta[:1], np.random.default_rng(0)).estimates["true_deaths"][0]
    problem.log_likelihood(theta)
    began = time.process_time()
    problem.log_likelihood(theta)
    ours = (time.process_time() - began) / len(theta)
    print(f"episweep, whole likelihood: {1e6 * ours:8.0f} us a draw; {deaths:,.0f} deaths")
    print(f"{PEER}, solver:  {1e6 * theirs:8.0f} us a draw; {their_deaths:,.0f} deaths")
    print(f"ratio {theirs / ours:.0f}")
