"""Which model to use and how far off it will be, in words, from the recorded errors."""

from functools import cache

import pandas as pd

from tpc_core.fitting.recorded import recorded_errors
from tpc_core.models.registry import MODELS, get_model

ABOUT_RMSE = "The RMSE, or root mean squared error, is an average in which large errors count more."


def labelled_errors() -> pd.DataFrame:
    """The recorded errors, with a `label` for each model and pair rule."""
    errors = recorded_errors()
    labels = errors["model"].map(lambda name: MODELS[name].label)
    return errors.assign(label=labels.mask(errors["pairs"] == "counted", labels + ", counted pairs"))


@cache
def rmse_by_form(quantity: str = "tm_c", group: str = "all") -> pd.DataFrame:
    """A row for each model, the best first, and a column for each form and for `all`."""
    rows = labelled_errors().query("quantity == @quantity and group == @group")
    return rows.pivot(index="label", columns="polymorph", values="rmse").sort_values("all")


def answer() -> str:
    """Two sentences."""
    rmse = rmse_by_form()["all"]
    return (
        f"Use the best estimate. On triglycerides that it was not fitted on, its melting points are off by about "
        f"{rmse['Best estimate']:.1f} K (RMSE), against {rmse['[a]']:.1f} K for [a] and {rmse['[b]']:.1f} K for [b]."
    )


@cache
def small_print() -> list[str]:
    data = get_model("best").parameters.record["data"]
    best = recorded_errors().query("model == 'best' and polymorph == 'all' and group == 'all'").set_index("quantity")
    return [
        f"We recorded these errors on {data['melting_points']} measured melting points of {data['tags']} triglycerides "
        f"(TAGs). Most come from the original calculator's table, which we may not pass on. {ABOUT_RMSE}",
        "The best estimate and our reconstruction of the configurational model were cross-validated: each TAG was "
        "estimated by a fit that had not seen it.",
        "The published models were fitted by their authors on mostly the same data. On new TAGs they will probably "
        "do worse. So will the best estimate, a little: it starts from [b], and we chose its terms with these data.",
        f"The 90 % intervals of the best estimate held {best['coverage']['tm_c']:.0f} % of the melting points. Its "
        f"enthalpies are off by about {best['rmse']['dh_kj_mol']:.0f} kJ/mol.",
    ]
