"""Curves, matches and recipes. With --lumping, also what lumping costs in accuracy (slow; 3 GB)."""

import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks.timing import TPC, medians, whole_process
from tests.synthetic import GC_SHARES, gc_report
from tpc_core import blend, formulate, read_fats, solid_fat_content
from tpc_core.fats.melting import lumping
from tpc_core.fats.melting.matching import shift_to_points
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.library.fats import shipped_curve, shipped_curves
from tpc_core.models.parameters import POLYMORPHS

FATS, MATCHED = read_fats(matched=False), read_fats()
FOUR = ["palm_stearin", "palm_oil", "palm_kernel_oil", "sunflower_oil"]
EIGHT = [*FOUR, "coconut_oil", "soybean_oil_fully_hydrogenated", "canola_oil", "milk_fat"]
TARGET = b"temperature_c,sfc_min,sfc_max\n10,20,30\n20,10,16\n25,6,11\n30,3,7\n35,0,4"

(one_curve,) = medians(partial(solid_fat_content, FATS["palm_kernel_oil"]))
print(f"One curve of palm kernel oil: {one_curve:.2f} s")


def report(what, task):
    (seconds,) = medians(task, rounds=3)
    print(f"{what}: {seconds:.2f} s, {seconds / one_curve:.0f} times one curve", flush=True)


for name in shipped_curves()["fat"].unique():
    report(f"Matching {name}", partial(shift_to_points, FATS[name], shipped_curve(name), "beta_prime"))

for names in (FOUR, EIGHT):
    for interesterify in (False, True):
        task = partial(formulate, [MATCHED[name] for name in names], TARGET, interesterify=interesterify)
        report(f"Formulating {len(names)} fats, interesterify={interesterify}", task)

report(
    "Formulating 8 fats under a cap on saturates that binds",
    partial(formulate, [MATCHED[name] for name in EIGHT], TARGET, max_saturated=24),
)
LIMITS = {"saturated": (20, 35), "lauric": (2, 8), "symmetrical": (8, 25)}
report("The same with three limits", partial(formulate, [MATCHED[name] for name in EIGHT], TARGET, composition=LIMITS))

for kind in GC_SHARES:
    with TemporaryDirectory() as folder:
        gc_report(kind).to_csv(path := Path(folder) / "report.csv", index=False)
        for form in POLYMORPHS:
            seconds, megabytes = whole_process(*TPC, "fat", path, "--polymorph", form)
            print(f"tpc fat, 25 acids ({kind}), {form}: {seconds:.1f} s, {megabytes:.0f} MB", flush=True)

if "--lumping" in sys.argv:
    large = {kind: read_fats(gc_report(kind)).popitem()[1] for kind in GC_SHARES}
    large |= {
        "milk fat": FATS["milk_fat"],
        "four fats": blend([FATS[name] for name in FOUR], [1] * 4).interesterified(),
    }
    for kind, fat in large.items():
        for form in POLYMORPHS:
            lumped = MeltingFat(fat, form).sfcs(range(0, 55, 5))
            with patch.object(lumping, "FEW_COMPONENTS", len(fat.tags)):
                moved = abs(lumped - MeltingFat(fat, form).sfcs(range(0, 55, 5))).max()
            print(f"Lumping ({kind}), {form}: moves SFC by {moved:.2f} at most", flush=True)
