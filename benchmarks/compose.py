"""The cost of composing and validating one cell, beside Hydra's own `compose` on the same files."""

import tempfile
import time
from pathlib import Path

import hydra

from episweep.runner.config.compose import compose
from episweep.runner.config.files import CONF
from episweep.runner.config.overrides import expand


def _ours(cells: int) -> float:
    started = time.process_time()
    for words, _ in expand(["scenario=india", f"seed=range({cells},{2 * cells})"], multirun=True):
        compose(None, words)
    return (time.process_time() - started) / cells


def _hydras(cells: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        for path in CONF.rglob("*.yaml"):
            copy = Path(folder) / path.relative_to(CONF)
            copy.parent.mkdir(exist_ok=True)
            copy.write_bytes(b"# @package _global_\n" * (path.parent.name == "scenario") + path.read_bytes())
        with hydra.initialize_config_dir(folder, version_base="1.3"):
            hydra.compose("config", ["scenario=india"])
            started = time.process_time()
            for seed in range(cells):
                hydra.compose("config", ["scenario=india", f"++seed={seed}"])
            return (time.process_time() - started) / cells


def main() -> None:
    compose(None, ["scenario=india"])
    for cells in (10, 100, 1000):
        print(f"{cells:>5} cells: {1000 * _ours(cells):.1f} ms of CPU each, composed and validated")
    print(f"hydra.compose: {1000 * _hydras(10):.0f} ms each, not validated")
