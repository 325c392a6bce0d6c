"""India from eight seeds, with nested sampling beside them; ICM, SAPHIRE and Delhi from two."""

import numpy as np

from episweep.schemas.errors import InputError

from .fitting import problem_of, timed_fit


def compare(scenario: str, seeds: int) -> None:
    fits = []
    for seed in range(seeds):
        fits.append(timed_fit(problem_of(f"scenario={scenario}", f"seed={seed}")))
        print(f"{scenario} seed {seed}: {fits[-1]}", flush=True)
    lower, upper = np.ptp([fitted.limits for fitted in fits], axis=0)
    evidence = np.ptp([fitted.posterior.log_evidence for fitted in fits])
    z = np.array([np.concatenate(fitted.posterior.z) for fitted in fits])
    shift = (np.ptp(z.mean(axis=1), axis=0) / z.std(axis=(0, 1))).max()
    print(
        f"{scenario}, range over seeds: log evidence {evidence:.2f}; attack rate's limits {lower:.1f} and "
        f"{upper:.1f} points; any parameter's mean {shift:.2f} standard deviations",
        flush=True,
    )


def nested() -> None:
    try:
        print(f"india nested: {timed_fit(problem_of('scenario=india', 'sampler=nested'))}", flush=True)
    except InputError as error:
        print(error)


def main() -> None:
    compare("india", 8)
    nested()
    for scenario in ("icm", "saphire", "delhi_seir"):
        compare(scenario, 2)
