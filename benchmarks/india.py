"""`episweep run scenario=india`, from the command to the report, on two cores and on one."""

import contextlib
import json
import tempfile
from pathlib import Path

from episweep.outputs.store import metadata, open_result

from .timing import episweep


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        fits, wholes = {}, {}
        # The first run in a folder also creates MLflow's database.
        for name, cores, seed in (("first", 2, 2), ("two", 2, 1), ("one", 1, 1)):
            cost = episweep(
                "run", "scenario=india", f"seed={seed}", f"cores={cores}", f"output.dir={name}/run"
            )
            sampler = metadata(open_result(f"{name}/run"))["sampler"]
            fits[name], wholes[name] = sampler["seconds"], cost.seconds
            print(
                f"{name:5} run, {cores} core(s): {cost.seconds:.1f} s ({cost.cpu_seconds:.1f} s of CPU); "
                f"the fit {sampler['seconds']:.1f} s for {sampler['calls']:,} likelihoods; "
                f"peak {cost.peak_megabytes:.0f} MB a process"
            )
        print(
            "two cores over one: fit {:.2f}, command {:.2f}".format(
                *(x["one"] / x["two"] for x in (fits, wholes))
            )
        )
        summary = json.loads(Path("two/run/summary.json").read_text(encoding="utf-8"))
        for name, found in (summary["parameters"] | summary["estimates"]).items():
            print(f"{name:16} mean {found['mean']:.4g} ({found['lower']:.4g} to {found['upper']:.4g})")
        print("log evidence {value:.2f} +/- {error:.2f}".format(**summary["log_evidence"]))
