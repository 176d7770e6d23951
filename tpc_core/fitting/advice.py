"""Which model to use and how far off it will be, in words, from the recorded errors."""

from functools import cache

from tpc_core.fitting.recorded import recorded_errors
from tpc_core.models.registry import get_model


@cache
def answer() -> str:
    """Two sentences."""
    rmse = recorded_errors().query(
        "quantity == 'tm_c' and polymorph == 'all' and group == 'all' and pairs != 'counted'"
    )
    by_model = rmse.set_index("model")["rmse"]
    return (
        f"Use the best estimate. Its melting points are off by about {by_model['best']:.1f} K (RMSE) on triglycerides "
        f"that were left out of its fit, where [a] is off by {by_model['tpc-a']:.1f} K and [b] by "
        f"{by_model['tpc-b']:.1f} K."
    )


@cache
def small_print() -> list[str]:
    data = get_model("best").parameters.record["data"]
    best = recorded_errors().query("model == 'best' and polymorph == 'all' and group == 'all'").set_index("quantity")
    return [
        f"These errors were recorded on {data['melting_points']} measured melting points of {data['tags']} TAGs. Most "
        "come from the original calculator's table, which we may not pass on.",
        "Our two models were cross-validated: each TAG was estimated by a fit that had not seen it. The published sets "
        "were fitted by their authors on largely these same data, so they look better here than they will on new TAGs. "
        "The best estimate starts from one of them, and we chose its terms with these data in view, so it is flattered "
        "a little too.",
        f"The best estimate's 90 % intervals held {best['coverage']['tm_c']:.0f} % of the melting points. Its enthalpies "
        f"are the published ones, and are off by {best['rmse']['dh_kj_mol']:.0f} kJ/mol.",
    ]
