"""The constrained fit at the paper's size, on synthetic data, beside the unconstrained one."""

from functools import partial

from benchmarks.timing import medians
from tests.synthetic import noisy_measurements
from tpc_core import fit

data = noisy_measurements(noise_k=2, noise_kj=4)
for prior in (1, 0):
    run = partial(fit, "wesdorp", data, prior=prior)
    constrained, free = medians(run, partial(run, constrained=False), rounds=3)
    print(f"prior {prior}: {constrained:.1f} s, {constrained / free:.1f} times the unconstrained fit")
    print(run().scores.round(2).to_string(index=False))
