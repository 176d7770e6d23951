"""Which model to use and how far off it will be, in words, from the scores on the shipped measurements."""

from functools import cache

from tpc_core.fitting.published import published_errors
from tpc_core.fitting.scores import accuracy, compare
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import get_model
from tpc_core.tables.on_file import shipped_measurements


@cache
def advice() -> list[str]:
    scores = accuracy(["best", "tpc-a", "tpc-b"]).query("quantity == 'tm_c' and polymorph == 'highest'")
    overall, known = (scores[scores["group"] == group].set_index("model") for group in ("all", "known_acids"))
    best, rmse = known.loc["best"], overall["rmse"]
    apart = compare(shipped_measurements(), [get_model("best")]).query("name == 'trierucin'")["error"].abs().max()
    papers = published_errors().query("paper == 'seilert_refit' and model == 'tpc-a'")
    lower = papers.query("quantity == 'tm_c'")[["alpha", "beta_prime"]].to_numpy()
    enthalpy = papers.query("quantity == 'dh_kj_mol'")[list(POLYMORPHS)].to_numpy()
    return [
        f"Use the best estimate. On a TAG's highest melting point it is typically {best['median_error']:.1f} K off "
        f"(the median; RMSE {best['rmse']:.1f} K), over {best['n']} TAGs that were each left out of its fit, and its "
        f"90 % interval held {best['coverage']:.0f} % of them. "
        f"Trierucin, the only one of its kind, is {apart:.1f} K off.",
        f"With trierucin, over {overall['n']['best']} TAGs, the RMSE is {rmse['best']:.1f} K for the best estimate, "
        f"{rmse['tpc-a']:.1f} K for [a] and {rmse['tpc-b']:.1f} K for [b].",
        f"Expect more for α and β′ (the papers find {lower.min():.0f} to {lower.max():.0f} K), for enthalpies "
        f"({enthalpy.min():.0f} to {enthalpy.max():.0f} kJ/mol), and wherever a flag is shown.",
        "The published sets were probably fitted on many of these TAGs, and the best estimate starts from one of them. "
        "Its form was also chosen with this table in view. So on new TAGs every model may do worse than here.",
    ]
