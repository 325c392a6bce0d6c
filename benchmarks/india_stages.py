"""Where the CPU time of `episweep run scenario=india` goes. Run it by itself, so that imports count."""

import tempfile
import time
from pathlib import Path


def main() -> None:
    began = time.process_time()

    def done(stage: str) -> None:
        nonlocal began
        print(f"{stage:44} {time.process_time() - began:5.1f} s of CPU")
        began = time.process_time()

    from .india_by_hand import india

    done("importing Hydra, pydantic, pandas, SciPy")
    problem = india()
    done("composing, reading the data, checking")
    import pocomc  # noqa: F401

    done("importing pocoMC and PyTorch")
    from episweep.runner.samplers.fit import fit

    posterior = fit(problem, progress=False)
    done("both chains")
    for _ in range(posterior.calls // 2560):
        problem.log_likelihood(posterior.theta[0, :256])
    print(f"{'  of which likelihoods, about':44} {10 * (time.process_time() - began):5.1f} s of CPU")
    began = time.process_time()
    from episweep.runner.record import record

    with tempfile.TemporaryDirectory() as scratch:
        record(Path(scratch) / "posterior.zarr", problem, posterior)
        done("trajectories, R(t), checks, storing")
        from episweep.outputs.folder import write_outputs

        write_outputs(Path(scratch))
        done("importing xarray and Matplotlib, report")
