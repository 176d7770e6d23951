"""Which model to use and how far off it will be, in words, from the recorded errors."""

from functools import cache

import pandas as pd

from tpc_core.fitting.recorded import recorded_errors
from tpc_core.models.registry import MODELS, get_model

ABOUT_RMSE = "The RMSE, or root mean squared error, is an average in which large errors count more."
UNSEEN_TEST = (
    "In a test on 38 triglycerides (TAGs) that it had never seen, before they joined its data, the best estimate was "
    "off by 4.8 K, and by 7 K for the unsaturated ones."
)


def labelled_errors() -> pd.DataFrame:
    """Return the recorded errors, with a `label` for each model and pair rule."""
    errors = recorded_errors()
    labels = errors["model"].map(lambda name: MODELS[name].label)
    return errors.assign(label=labels.mask(errors["pairs"] == "published", labels + ", as in 2017"))


@cache
def rmse_by_form(quantity: str = "tm_c", group: str = "all") -> pd.DataFrame:
    """Return a row for each model, the best first, and a column for each form and for `all`."""
    rows = labelled_errors().query("quantity == @quantity and group == @group")
    return rows.pivot(index="label", columns="polymorph", values="rmse").sort_values("all")


def answer() -> str:
    """Return in two sentences which model to use, and how far off it is."""
    rmse = rmse_by_form()["all"]
    return (
        f"Use the best estimate. On triglycerides that it was not fitted on, its melting points are off by about "
        f"{rmse['Best estimate']:.1f} K (RMSE), against {rmse['[a]']:.1f} K for [a] and {rmse['[b]']:.1f} K for [b]."
    )


@cache
def small_print() -> list[str]:
    data = get_model("best").parameters.record["data"]
    best = recorded_errors().query("model == 'best' and polymorph == 'all'").set_index(["quantity", "group"])
    held, rmse = best["coverage"]["tm_c"], best["rmse"]
    return [
        f"In cross-validation, its 90 % intervals hold {held['saturated']:.0f} % of the melting points of "
        f"saturated TAGs, and {held['unsaturated']:.0f} % of unsaturated ones. Polyunsaturated TAGs are off by "
        f"{rmse['tm_c', 'polyunsaturated']:.1f} K, and their intervals hold {held['polyunsaturated']:.0f} %. "
        f"Enthalpies are off by about {rmse['dh_kj_mol', 'all']:.0f} kJ/mol.",
        f"We recorded these errors on {data['melting_points']} measured melting points of {data['tags']} TAGs. "
        "Most come from the original calculator's table, which we may not pass on.",
        "The best estimate and our reconstruction of the configurational model were cross-validated: each TAG was "
        "estimated by a fit that had not seen it.",
        "The published models were fitted by their authors on mostly the same data. On new TAGs they will probably "
        "do worse. So will the best estimate: it starts from [b], and we chose its terms with these data.",
    ]
