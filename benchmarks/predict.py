"""`predict` beside a plain Python loop that makes the same table, and `tpc calc` beside `import pandas`."""

import subprocess
import sys
from math import exp, log, nan

import pandas as pd

from benchmarks.timing import TPC, medians
from tests.synthetic import ALL_CODES
from tpc_core import predict
from tpc_core.chemistry.acids import ALPHABETS
from tpc_core.chemistry.triglyceride import BACKBONE_MASS
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import get_model

VALUES = get_model("tpc-b").parameters.values
SETS = [(form, {name: float(v[i, 0]) for name, v in VALUES.items()}) for i, form in enumerate(POLYMORPHS)]
ACIDS = {letter: (a.label, a.carbons, a.molar_mass) for letter, a in ALPHABETS["tpc"].items()}
R_LN_2 = 8.314462618 * log(2)


def plain_loop(codes):
    """Fair: parameters are plain floats, and what does not depend on the form is worked out once for each TAG."""
    rows = []
    for code in codes:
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
            forms = [(form, *one_form(model, form, p, n, x, y, odd, count, pairs)) for form, p in SETS]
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
                rows.append(
                    (tag, model, form, tm - 273.15, dh, 1000 * dh / mass, 1000 * dh / tm, mass, nan, nan, flags)
                )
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


COLUMNS = predict("POP").columns

if __name__ == "__main__":
    pd.testing.assert_frame_equal(plain_loop(ALL_CODES), predict(ALL_CODES, letters="tpc"))
    ours, loop = medians(lambda: predict(ALL_CODES, letters="tpc"), lambda: plain_loop(ALL_CODES), rounds=21)
    print(f"{len(ALL_CODES)} TAGs: {1000 * ours:.0f} ms, {loop / ours:.1f} times as fast as the loop (target: 5)")
    commands = [*TPC, "calc", "POP"], [sys.executable, "-c", "import pandas"]
    calc, bare = medians(*(lambda c=c: subprocess.run(c, capture_output=True, check=True) for c in commands), rounds=15)
    print(f"tpc calc POP: {1000 * calc:.0f} ms, {calc / bare:.2f} times import pandas (target: at most 1.5)")
