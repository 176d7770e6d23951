"""The cases of `one_core`, which runs this file in the release and in today's code. It prints their times."""

import json
import sys
from functools import partial
from time import process_time

import pandas as pd

import tpc_core
from tpc_core.fats.melting.ratios import equal_sfc_lines
from tpc_core.fats.melting.whole_curve import study
from tpc_core.library.fats import shipped_curve

PLAIN, FATS = tpc_core.read_fats(), tpc_core.read_fats(matched=True)
MEASURED = ["palm_oil", "palm_olein", "palm_stearin", "palm_kernel_oil", "palm_kernel_oil_hydrogenated"]
PRICES = {  # made up
    "palm_stearin": 0.9,
    "palm_oil": 1.0,
    "palm_kernel_oil": 1.5,
    "sunflower_oil": 1.2,
    "coconut_oil": 1.7,
    "soybean_oil_fully_hydrogenated": 1.4,
    "canola_oil": 1.1,
    "milk_fat": 5.0,
}
SPREAD = b"temperature_c,sfc_min,sfc_max\n10,20,30\n20,10,16\n25,6,11\n30,3,7\n35,0,4"
PAIRS = [("palm_oil", "palm_kernel_oil"), ("cocoa_butter", "milk_fat"), ("palm_stearin", "sunflower_oil")]


def recipes(**options):
    return tpc_core.formulate([FATS[name] for name in PRICES], SPREAD, prices=PRICES, **options)


def curves(form):
    return pd.concat([study(fat, form).curve for fat in FATS.values()])


def matches():
    points = {name: shipped_curve(name)[["temperature_c", "measured"]] for name in MEASURED}
    return [
        tpc_core.match_curve(PLAIN[name], each.rename(columns={"measured": "sfc"})) for name, each in points.items()
    ]


CASES = {
    "recipes from eight fats with prices": recipes,
    "the same, interesterified": partial(recipes, interesterify=True),
    "the same, with a cap on saturates that binds": partial(recipes, max_saturated=24),
    **{f"{a} with {b} in all ratios": partial(equal_sfc_lines, FATS[a], FATS[b], "beta_prime") for a, b in PAIRS},
    **{f"the curves of all built-in fats in {form}": partial(curves, form) for form in ("beta_prime", "beta")},
    f"{len(MEASURED)} matches": matches,
}

if __name__ == "__main__":
    tpc_core.formulate([FATS["palm_oil"]], SPREAD)  # whatever is loaded on first use is not timed
    seconds = {}
    for name, case in CASES.items():
        started = process_time()
        case()
        seconds[name] = process_time() - started
    json.dump(seconds, sys.stdout)
