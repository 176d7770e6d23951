"""The cases of `one_core`, which runs this file in the release and in today's code. It prints times and results."""

import json
import sys
from functools import partial
from pathlib import Path
from time import process_time

import numpy as np
import pandas as pd

import tpc_core
from tpc_core.chemistry.notation import read_tag
from tpc_core.fats import mixing
from tpc_core.models.registry import get_model

RELEASE, SAVED_FATS = Path(sys.argv[1]), Path(sys.argv[1]) / "fats.json"
MIXING = json.loads((RELEASE / "params/mixing.json").read_bytes())
MEASURED = pd.read_csv(RELEASE / "params/fat_sfc.csv", dtype={"temperature_c": float})

if Path(tpc_core.__file__).is_relative_to(RELEASE):
    from tpc_core.fats import melting as melting_fat  # noqa: I001 - these are the release's modules
    from tpc_core.fats.composition import Fat
    from tpc_core.fats.matching import Shift, matched, with_shift
    from tpc_core.fats.ratios import equal_sfc_lines
    from tpc_core.fats.study import study

    built_in = tpc_core.read_fats().items()
    saved = {name: ([tag.label for tag in fat.tags], fat.moles.tolist()) for name, fat in built_in}
    SAVED_FATS.write_text(json.dumps(saved))
else:
    from tpc_core.fats.fat import Fat
    from tpc_core.fats.melting import melting_fat
    from tpc_core.fats.melting.matching import Shift, matched, with_shift
    from tpc_core.fats.melting.ratios import equal_sfc_lines
    from tpc_core.fats.melting.whole_curve import study

    released_model = get_model(RELEASE / "params/best.json")
    melting_fat.get_model = lambda _: released_model
    mixing.shipped_mixing()["fitted"].update(MIXING["fitted"])

PLAIN = {
    name: Fat(name, [read_tag(label).tags[0] for label in labels], np.array(moles))
    for name, (labels, moles) in json.loads(SAVED_FATS.read_text()).items()
}
CURVES = {name: rows.rename(columns={"sfc_percent": "measured"}) for name, rows in MEASURED.groupby("fat")}
FATS = PLAIN | {
    name: with_shift(melting_fat.MeltingFat(PLAIN[name]), Shift(**shift), CURVES[name])
    for name, shift in MIXING["matches"].items()
}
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


def recipe_prices(interesterify):
    table = tpc_core.formulate([FATS[name] for name in PRICES], SPREAD, prices=PRICES, interesterify=interesterify)
    return table[table["meets_target"]].groupby("recipe")["price"].first()


def lines(first, second):
    return equal_sfc_lines(FATS[first], FATS[second], "beta_prime")["temperature_c"]


def curves(form):
    return pd.concat([study(fat, form).curve["sfc_percent"] for fat in FATS.values()])


def matches():
    return [matched(PLAIN[name], points, "beta_prime") for name, points in CURVES.items()]


def half_in_oil(fats):
    """A match follows its own curve whatever the search found, so it is judged by a blend."""
    blends = [tpc_core.blend([fat, FATS["sunflower_oil"]], [1, 1]) for fat in fats]
    return tpc_core.solid_fat_content(blends)["sfc_percent"]


CASES = {
    "recipes": {
        "eight fats with prices": partial(recipe_prices, False),
        "the same, interesterified": partial(recipe_prices, True),
    },
    "ratios": {f"{first} with {second}": partial(lines, first, second) for first, second in PAIRS},
    "curves": {f"{len(FATS)} fats in {form}": partial(curves, form) for form in ("alpha", "beta_prime", "beta")},
    "matches": {f"{len(CURVES)} fats": matches},
}

if __name__ == "__main__":
    tpc_core.formulate([FATS["palm_oil"]], SPREAD)  # whatever is loaded on first use is not timed
    kind, found = sys.argv[2], {}
    for name, case in CASES[kind].items():
        started = process_time()
        result = case()
        found[name] = process_time() - started, list(half_in_oil(result) if kind == "matches" else result)
    print(json.dumps(found))
