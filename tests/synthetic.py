"""Made-up inputs of realistic size, for tests and benchmarks. None of this is a measurement."""

from itertools import cycle, islice, product

import numpy as np
import pandas as pd

from tpc_core import predict
from tpc_core.chemistry.acids import PUBLISHED_ACIDS
from tpc_core.chemistry.notation import spell_acid
from tpc_core.chemistry.triglyceride import all_species

ALL_CODES = ["".join(code) for code in product("UKRCLMPSABGFTOJNDEH", repeat=3)]
GC_ACIDS = (
    "4:0 6:0 8:0 10:0 10:1 12:0 13:0 14:0 14:1 15:0 16:0 16:1 17:0 17:1 18:0 18:1 18:1t 18:1(11E) 18:2 18:3 20:0 "
    "20:1 20:4 22:0 24:0"
)
GC_SHARES = {
    "dairy-like": "3.5 2.2 1.3 3 .3 3.4 .1 11 1 1.2 30 1.7 .6 .3 10 21 .5 2 2 .6 .2 .1 .1 .1 .05",
    "all equal": "4 " * 25,
}


def acids(labels):
    return [spell_acid(label)["tpc"] for label in labels.split()]


def gc_report(kind):
    rows = zip(GC_ACIDS.split(), GC_SHARES[kind].split(), strict=True)
    return pd.DataFrame(rows, columns=["fatty acid", "percent"])


def tag_list(rows):
    labels = ("/".join(acid.label for acid in tag) for tag in product(PUBLISHED_ACIDS, repeat=3))
    return "TAG,sample\n" + "".join(f"{tag},lot {row}\n" for row, tag in enumerate(islice(cycle(labels), rows)))


def noisy_measurements(model="refit-2l", tags=282, noise_k=2.0, noise_kj=4.0, seed=0):
    """That model's values plus noise, for TAGs on which it is consistent and possible."""
    candidates = all_species(acids("8:0 10:0 12:0 14:0 16:0 18:0 20:0 18:1 18:1t 18:2"))
    table = predict([tag.label for tag in candidates], model)
    sound = ~table["flags"].str.contains("order|unphysical") & table["tm_c"].between(-100, 100)
    usable = table["tag"][sound.groupby(table["tag"]).transform("all")].unique()
    random = np.random.default_rng(seed)
    table = table[table["tag"].isin(random.choice(usable, tags, replace=False))]
    return table[["tag", "polymorph"]].assign(
        tm_c=table["tm_c"] + random.normal(0, noise_k, len(table)),
        dh_kj_mol=(table["dh_kj_mol"] + random.normal(0, noise_kj, len(table))).clip(lower=0.1),
    )
