"""Simulated plants. Their fats melt by other constants than ours, and each TAG a little higher or lower.

They show that learning works on smooth errors, and nothing about real accuracy.
"""

import zlib

import numpy as np
import pandas as pd

from tpc_core import blend, match_curve, read_fats
from tpc_core.fats.carried_match import Match
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.library.fats import shipped_mixing

TEMPERATURES = [10, 20, 25, 30, 35, 40]
NAMES = ["palm_stearin", "palm_oil", "palm_kernel_oil", "sunflower_oil"]


class Plant:
    def __init__(self, seed, names=NAMES):
        self.chance = chance = np.random.default_rng(seed)
        self.seed, self.offset, self.fats = (
            seed,
            chance.choice([-1, 1]) * chance.uniform(2, 6),
            [read_fats(matched=True)[name] for name in names],
        )
        own = {
            "kink_mismatch": chance.uniform(4, 12),
            "cis_middle": chance.uniform(7, 14),
            "short_chains": chance.uniform(2, 5),
        }
        self.mixing = shipped_mixing() | {"fitted": shipped_mixing()["fitted"] | own}

    def made(self, shares=None, method="random"):
        return blend(
            self.fats, self.chance.dirichlet([1.5] * len(self.fats)) if shares is None else shares
        ).interesterified(method)

    def truth(self, fat, temperatures=TEMPERATURES):
        shifts = [
            np.random.default_rng([self.seed, zlib.crc32(tag.label.encode())]).normal(self.offset, 2)
            for tag in fat.tags
        ]
        return MeltingFat(fat.with_match(Match("beta_prime", np.array(shifts))), mixing=self.mixing).sfcs(temperatures)

    def measured(self, fat, temperatures=TEMPERATURES):
        noisy = np.clip(self.truth(fat, temperatures) + self.chance.normal(0, 0.4, len(temperatures)), 0, 100)
        return pd.DataFrame({"temperature_c": temperatures, "sfc_percent": noisy})

    def trial(self, shares=None):
        return match_curve(fat := self.made(shares), self.measured(fat))
