"""Learning from trials on simulated plants: clean records, slips, repeats and a new lot, and what trials cost."""

import sys
import warnings
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.timing import medians, whole_process
from tests.plants import TEMPERATURES, Plant
from tpc_core import blend, formulate, solid_fat_content
from tpc_core.fats.learning import doubts_in
from tpc_core.fats.measured_curve import curve_of, trial_of

PLANTS, NEW_BLENDS, COUNTS, SLIPS = range(100, 112), 10, (0, 1, 3, 6, 12), 20
SPREAD = b"temperature_c,sfc_min,sfc_max\n10,25,35\n20,12,18\n30,3,8\n35,0,4"


def trial(plant, fat, temperatures=TEMPERATURES):
    """Without the match, which a trial does not need."""
    points = plant.measured(fat, temperatures).rename(columns={"sfc_percent": "measured"})
    return trial_of(fat, curve_of(points, "beta_prime"))


def score(new, truth, trials):
    """The mean error of new blends, and their share inside the range."""
    table = solid_fat_content(new, temperatures=TEMPERATURES, trials=trials)
    return (table["sfc_percent"] - truth).abs().mean(), table["sfc_low"].le(truth).mul(
        table["sfc_high"].ge(truth)
    ).mean()


def with_slip(chance, trials):
    """The trials with one cell off by 8 to 30 points, and that cell."""
    number, place = chance.integers(len(trials)), chance.integers(len(TEMPERATURES))
    measured, slip = trials[number].measured.copy(), chance.choice([-1, 1]) * chance.uniform(8, 30)
    measured[place] += slip if 0 <= measured[place] + slip <= 100 else -slip
    slipped = trials[number]._replace(name="slip", measured=measured)
    return [*trials[:number], slipped, *trials[number + 1 :]], ("slip", TEMPERATURES[place])


def study(plant):
    made = [plant.made() for _ in range(max(COUNTS))]
    trials, new = [trial(plant, fat) for fat in made], [plant.made() for _ in range(NEW_BLENDS)]
    truth = np.concatenate([plant.truth(fat) for fat in new])
    scores = {f"{count} trials": score(new, truth, trials[:count]) for count in COUNTS}
    scores["12 trials with a slip"] = score(new, truth, with_slip(plant.chance, trials)[0])
    scores["3 trials, each measured 4 times"] = score(new, truth, [trial(plant, fat) for fat in made[:3] * 4])
    stearin, oil = plant.fats[:2]
    plant.fats[0] = replace(blend([stearin, oil], [80, 20]), definition=stearin.definition, name=stearin.name)
    new = [plant.made() for _ in range(NEW_BLENDS)]
    scores["12 trials, and a softer lot"] = score(new, np.concatenate([plant.truth(fat) for fat in new]), trials)
    checks = {}
    for count in COUNTS[1:]:
        slips = [with_slip(plant.chance, trials[:count]) for _ in range(SLIPS)]
        named = [({doubt[:2] for doubt in doubts_in(slipped)}, cell) for slipped, cell in slips]
        caught, others = sum(cell in cells for cells, cell in named), sum(len(cells - {cell}) for cells, cell in named)
        checks[count] = caught, others, len(doubts_in(trials[:count]))
    return scores, checks


def costs(seed):
    plant, ten = Plant(seed), np.arange(5, 51, 5).tolist()
    many = [trial(plant, plant.made(), ten) for _ in range(500)]
    search = partial(formulate, plant.fats, SPREAD, interesterify=True)
    without, *others = medians(search, partial(search, trials=many[:50]), partial(search, trials=many), rounds=3)
    print(
        f"A search takes {without:.2f} s. 50 and 500 trials make that",
        *(f"{t / without:.1f}" for t in others),
        "times.",
    )


if __name__ == "__main__" and "--costs" in sys.argv:
    costs(PLANTS[0])
elif __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)  # of the slips
    scores, checks = zip(*(study(Plant(seed)) for seed in PLANTS), strict=True)
    for name in scores[0]:
        error, held = np.array([each[name] for each in scores]).T
        print(
            f"{name}: off by {error.mean():.2f} points (at most {error.max():.1f} by plant); {held.mean():.0%} inside"
        )
    for count in checks[0]:
        caught, others, clean = np.sum([each[count] for each in checks], axis=0)
        print(
            f"{count} trials: {caught} of {SLIPS * len(PLANTS)} slips caught, with {others} sound points doubted; ",
            end="",
        )
        print(f"in clean records, {clean} of {count * len(TEMPERATURES) * len(PLANTS)} points doubted")
    print(
        f"With 500 trials, the peak is {whole_process(sys.executable, '-m', 'benchmarks.trials', '--costs')[1]:.0f} MB."
    )
    costs(PLANTS[0])
