"""The solid fat curve of a mid-sized and of a large fat. With --lumping, also what lumping costs (slow; 3 GB)."""

import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import TPC, medians, whole_process
from tests.synthetic import GC_SHARES, gc_report
from tpc_core import read_fats, solid_fat_content
from tpc_core.fats.composition import from_tags
from tpc_core.fats.curves import MeltingFat
from tpc_core.models.parameters import POLYMORPHS

kernel = read_fats()["palm_kernel_oil"]
middling = from_tags("300", sorted(zip(kernel.tags, kernel.moles, strict=True), key=lambda pair: -pair[1])[:300])
times = medians(*(partial(solid_fat_content, middling, form) for form in POLYMORPHS), rounds=5)
for form, seconds in zip(POLYMORPHS, times, strict=True):
    print(f"300 TAGs, 13 temperatures, {form}: {seconds:.2f} s (target: 0.5), {seconds / times[0]:.0f} times ideal α")

for kind in GC_SHARES:
    with TemporaryDirectory() as folder:
        gc_report(kind).to_csv(path := Path(folder) / "report.csv", index=False)
        for form in POLYMORPHS:
            seconds, megabytes = whole_process(*TPC, "fat", path, "--polymorph", form)
            print(f"tpc fat, 25 acids ({kind}), {form}: {seconds:.1f} s (target: 5), {megabytes:.0f} MB", flush=True)

for kind in GC_SHARES if "--lumping" in sys.argv else ():
    (large,) = read_fats(gc_report(kind)).values()
    for form in POLYMORPHS:
        lumped, whole = (
            m.curve(range(0, 55, 5)) for m in (MeltingFat(large, form), MeltingFat(large, form, most=10**4))
        )
        moved = (lumped["sfc_percent"] - whole["sfc_percent"]).abs()
        print(f"lumping ({kind}), {form}: moves SFC by {moved.max(skipna=False):.2f} at most (target: 0.5)", flush=True)
