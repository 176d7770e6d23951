"""Learning from trials on simulated plants, and what 50 and 500 trials cost a search."""

from functools import partial

import numpy as np

from benchmarks.timing import medians
from tests.plants import TEMPERATURES, Plant
from tpc_core import formulate, solid_fat_content
from tpc_core.fats.making import curve_of, trial_of

PLANTS, NEW_BLENDS, COUNTS = range(100, 112), 10, (0, 1, 3, 6, 12)
SPREAD = b"temperature_c,sfc_min,sfc_max\n10,25,35\n20,12,18\n30,3,8\n35,0,4"


def trials_of(plant, count):
    """Without the match, which a trial does not need."""
    fats = [plant.made() for _ in range(count)]
    curves = (plant.measured(fat).rename(columns={"sfc_percent": "measured"}) for fat in fats)
    return [trial_of(fat, curve_of(points, "beta_prime")) for fat, points in zip(fats, curves, strict=True)]


def scores(plant):
    """For each count of trials, the mean error of new blends and their share inside the range."""
    trials, new = trials_of(plant, max(COUNTS)), [plant.made() for _ in range(NEW_BLENDS)]
    truth = np.concatenate([plant.truth(fat) for fat in new])
    tables = (solid_fat_content(new, temperatures=TEMPERATURES, trials=trials[:count]) for count in COUNTS)
    return [
        ((t["sfc_percent"] - truth).abs().mean(), ((t["sfc_low"] <= truth) & (truth <= t["sfc_high"])).mean())
        for t in tables
    ]


if __name__ == "__main__":
    errors, inside = np.array([scores(Plant(seed)) for seed in PLANTS]).T
    for count, error, held in zip(COUNTS, errors, 100 * inside, strict=True):
        print(
            f"{count} trials: off by {error.mean():.1f} points ({error.min():.1f} to {error.max():.1f} by plant); ",
            end="",
        )
        print(f"{held.mean():.0f} % inside the range (at least {held.min():.0f})")
    for seed in PLANTS[:3]:
        many = trials_of(plant := Plant(seed), 50)
        search = partial(formulate, plant.fats, SPREAD, interesterify=True)
        without, *others = medians(search, partial(search, trials=many), partial(search, trials=many * 10), rounds=3)
        print(
            f"A search takes {without:.2f} s. With 50 and 500 trials it takes {others[0] / without:.2f} and "
            f"{others[1] / without:.1f} times that."
        )
