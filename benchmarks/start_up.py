"""`--help` and `check`, beside importing Hydra, pydantic and pandas."""

import numpy as np

from .timing import episweep, python


def main() -> None:
    commands = {
        "import hydra, pydantic, pandas": lambda: python("-c", "import hydra, pydantic, pandas"),
        "episweep --help": lambda: episweep("--help"),
        "episweep check": lambda: episweep("check"),
        "episweep check scenario=india": lambda: episweep("check", "scenario=india"),
    }
    seconds = np.median([[command().seconds for command in commands.values()] for _ in range(7)], axis=0)
    for name, taken in zip(commands, seconds, strict=True):
        print(f"{name:32} {taken:5.2f} s, {taken / seconds[0]:4.1f} times")
