"""A first `predict` beside a plain Python loop that makes the same table, and `tpc calc` beside `import pandas`."""

import subprocess
import sys
from itertools import product
from math import exp, log, nan
from statistics import median
from time import perf_counter

import pandas as pd

from benchmarks.timing import TPC, medians
from tpc_core import predict
from tpc_core.chemistry.acids import ALPHABETS, PUBLISHED_ACIDS, symbol
from tpc_core.chemistry.triglyceride import BACKBONE_MASS
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import get_model

LETTERS = {acid.label: symbol(acid, "tpc") for acid in PUBLISHED_ACIDS}
SPELLINGS = {
    "letters": ["".join(code) for code in product(LETTERS.values(), repeat=3)],
    "numbers": ["/".join(labels) for labels in product(LETTERS, repeat=3)],
}
COLUMNS = [
    *("tag", "model", "polymorph", "tm_c", "dh_kj_mol", "dh_j_g", "ds_j_mol_k", "molar_mass_g_mol"),
    *("tm_low_c", "tm_high_c", "flags", "dh_low_kj_mol", "dh_high_kj_mol"),
]
ACIDS = {letter: (a.label, a.carbons, a.molar_mass) for letter, a in ALPHABETS["tpc"].items()}
R_LN_2 = 8.314462618 * log(2)


def plain_loop(texts):
    """Fair: parameters are plain floats, and what does not depend on the form is worked out once for each TAG."""
    values, rows = get_model("tpc-b").parameters.values, []
    sets = [(form, {name: float(v[i, 0]) for name, v in values.items()}) for i, form in enumerate(POLYMORPHS)]
    for text in texts:
        code = [LETTERS[label] for label in text.split("/")] if "/" in text else text
        labels, lengths, masses = zip(*(ACIDS[letter] for letter in code), strict=True)
        tag, mass, n = "/".join(labels), sum(masses) + BACKBONE_MASS, sum(lengths)
        x, y = lengths[1] - min(lengths[0], lengths[2]), abs(lengths[0] - lengths[2])
        odd = any(length % 2 for length in lengths)
        count = {name: code.count(letter) for name, letter in zip("OEJN", "ODJN", strict=True)}
        pairs = {a + a: max(0, count[a] - 1) for a in "OEJN"}
        pairs |= {a + b: max(0, count[a] + count[b] - 1) for a, b in ("OJ", "ON", "JN")}
        unknown = any(letter in "TEHN" for letter in code)
        phantom = any(pairs[a + b] > count[a] * count[b] for a, b in ("OJ", "ON", "JN"))
        outside = min(lengths) < 8 or max(lengths) > 22 or max(lengths) - min(lengths) > 8
        for model in ("tpc-a", "tpc-b"):
            forms = [(form, *one_form(model, form, p, n, x, y, odd, count, pairs)) for form, p in sets]
            ordered = forms[0][1] < forms[1][1] < forms[2][1] and forms[0][2] < forms[1][2] < forms[2][2]
            for form, tm, dh, t_inf in forms:
                raised = {
                    "unphysical": not (0 < tm <= t_inf and dh > 0),
                    "order": not ordered,
                    "no_parameters": unknown,
                    "guessed_parameter": (count["J"] and form != "beta") or (count["E"] and form == "beta_prime"),
                    "phantom_pairs": phantom,
                    "extrapolated": outside,
                }
                tm, dh = tm if 0 < tm <= t_inf else nan, dh if dh > 0 else nan
                flags = ";".join(flag for flag, is_raised in raised.items() if is_raised)
                numbers = (tm - 273.15, dh, 1000 * dh / mass, 1000 * dh / tm, mass)
                rows.append((tag, model, form, *numbers, nan, nan, flags, nan, nan))
    return pd.DataFrame(rows, columns=COLUMNS)


def one_form(model, form, p, n, x, y, odd, count, pairs):
    f_xy = 2 - exp(-(((x - p["x0"]) / p["k"]) ** 2)) - exp(-((y / p["k"]) ** 2))
    h_end = p["h0"] + p["h_xy"] * f_xy + p["h_odd"] * odd
    if model == "tpc-a":
        b = (p["s0"] + p["s_xy"] * f_xy + R_LN_2 * (y != 0 and form == "beta")) / p["s"]
        a, t_inf = h_end / p["h"] - b, 1000 * p["h"] / p["s"]
    else:
        a = p["A0"] + p["A_odd"] * odd + (p["A_x"] + p["A_x2"] * x + p["A_xy"] * y) * x + (p["A_y"] + p["A_y2"] * y) * y
        b = p["B0"] + p["B_odd"] * odd + (p["B_x"] + p["B_x2"] * x + p["B_xy"] * y) * x + (p["B_y"] + p["B_y2"] * y) * y
        t_inf = p["T_inf"]
    a += p["A_O"] * count["O"] + p["A_E"] * count["E"] + p["A_J"] * count["J"] + p["A_N"] * count["N"]
    a += p["A_OO"] * pairs["OO"] + p["A_EE"] * pairs["EE"] + p["A_JJ"] * pairs["JJ"] + p["A_NN"] * pairs["NN"]
    a += p["A_OJ"] * pairs["OJ"] + p["A_ON"] * pairs["ON"] + p["A_JN"] * pairs["JN"]
    b += p["B_O"] * count["O"] + p["B_J"] * count["J"] + p["B_N"] * count["N"]
    dh = p["h"] * n + h_end + p["h_O"] * count["O"] + p["h_E"] * count["E"] + p["h_J"] * count["J"]
    return t_inf * (1 + a / n - a * b / n**2), dh, t_inf


WAYS = {"predict": lambda texts: predict(texts, ["tpc-a", "tpc-b"], "published", "tpc"), "loop": plain_loop}


def time_a_call(way, spelling):
    started = perf_counter()
    WAYS[way](SPELLINGS[spelling])
    print(perf_counter() - started)


def first_call(way, spelling):
    """In a new process, so that nothing is cached. The imports are not timed."""
    script = f"from benchmarks.predict import time_a_call; time_a_call({way!r}, {spelling!r})"
    return float(subprocess.check_output([sys.executable, "-c", script]))


if __name__ == "__main__":
    for spelling, texts in SPELLINGS.items():
        pd.testing.assert_frame_equal(*(work(texts).drop(columns="stable", errors="ignore") for work in WAYS.values()))
        rounds = [[first_call(way, spelling) for way in WAYS] for _ in range(11)]
        ours, loop = map(median, zip(*rounds, strict=True))
        print(f"{len(texts)} TAGs in {spelling}: {1000 * ours:.0f} ms, {loop / ours:.1f} times as fast")
    commands = [*TPC, "calc", "POP"], [*TPC, "fat", "palm_oil"], [sys.executable, "-c", "import pandas"]
    calc, fat, bare = medians(
        *(lambda c=c: subprocess.run(c, capture_output=True, check=True) for c in commands), rounds=15
    )
    print(f"tpc calc POP: {1000 * calc:.0f} ms, {calc / bare:.2f} times import pandas")
    print(f"tpc fat palm_oil: {1000 * fat:.0f} ms, {fat / bare:.2f} times import pandas")
