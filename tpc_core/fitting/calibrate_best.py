"""Builds the parameter set of the model `best` from the published set and a table of measurements."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares, minimize

from tpc_core.chemistry.chains import Chains
from tpc_core.fitting.scores import form_indices
from tpc_core.models import best, best_terms, wesdorp
from tpc_core.models.measurements import Measurements
from tpc_core.models.parameters import ParameterSet, Values
from tpc_core.models.provenance import FOLDS, fingerprints, fold_of, with_values
from tpc_core.models.registry import get_model
from tpc_core.units import ZERO_CELSIUS, Array

COVERAGE = 0.9
# A larger error pulls on the fit only linearly, as it may be of another form. Each is about 1.4 median errors.
TM_OUTLIER_SCALE, DH_OUTLIER_SCALE = 2.0, 8.0  # K, kJ/mol
PULL_ON_SHARED, PULL_ON_OWN = 0.3, 0.5  # a term of 1 costs as much as one error of this size
FEWEST_FOR_A_WIDTH = 19  # errors; a form with fewer takes its width from all forms together
# No measurement tests this term in α, where it would only put a linoleic chain above an oleic one.
NOT_IN_ALPHA = ("short_beside_polyunsaturated",)

_CHOSEN: dict[str, tuple[Any, str, str]] = {
    "doubt_analogy": (3, "1", best_terms.DOUBTS["doubt_analogy"]),
    "doubt_long": (2, "1", best_terms.DOUBTS["doubt_long"]),
    "mismatch_limit": (8, "carbons", "the edge of the published set's domain"),
    "dilution_min_carbons": (30, "carbons", "the depression by double bonds grows no further in smaller TAGs"),
    "tm_ratio_min": ([0.75, 0.88, 1], "1", "of Tm to β's; just under the measured ratios for tricaprylin"),
    "tm_ratio_max": ([0.99, 0.998, 1], "1", "of Tm to the next form's: about 3 K for α and 0.6 K for β′"),
    "dh_ratio_min": ([0.3, 0.5, 0.25], "1", "of ΔH to β's; for β, to that of the saturated TAG"),
    "dh_ratio_max": (0.95, "1", "of ΔH to the next form's"),
}
_FITTED_DOUBTS = [name for name in best_terms.DOUBTS if name not in _CHOSEN]


class _Points(NamedTuple):
    """The measured values of one quantity, in K or kJ/mol."""

    tag: Array
    form: Array
    value: Array
    fold: Array

    def without(self, fold: int) -> "_Points":
        return _Points(*(column[self.fold != fold] for column in self))

    def errors(self, estimates_by_fold: list[Array]) -> "_Points":
        """Return each point's error against the estimate that was made without its own fold."""
        return self._replace(value=np.array(estimates_by_fold)[self.fold, self.form, self.tag] - self.value)


def calibrate_best(measurements: Measurements) -> ParameterSet:
    start, chains = _unfitted(), Chains(measurements.tags)
    tm, dh = _points(measurements, "tm_c", ZERO_CELSIUS), _points(measurements, "dh_kj_mol", 0)

    terms_without = [_fit_terms(start, chains, tm.without(fold), dh.without(fold)) for fold in range(FOLDS)]
    results = [best.equations(chains, with_values(start, terms)) for terms in terms_without]
    tm_errors, dh_errors = tm.errors([each["tm"] for each in results]), dh.errors([each["dh"] for each in results])

    folds = {
        str(fold): terms | _fit_widths(start, chains, tm_errors.without(fold), dh_errors.without(fold))
        for fold, terms in enumerate(terms_without)
    }
    record = {
        "command": "tpc calibrate best",
        "data": {"name": measurements.name, "tags": len(measurements.tags), "melting_points": len(tm.value)},
        "fitted_parameters": 3 * len(best_terms.TERMS | best_terms.ENTHALPY_TERMS) - len(NOT_IN_ALPHA),
        "fitted_on": fingerprints(measurements.tags),
        "folds": folds,
    }
    fitted = _fit_terms(start, chains, tm, dh) | _fit_widths(start, chains, tm_errors, dh_errors)
    return replace(with_values(start, fitted), record=record)


def _points(measurements: Measurements, quantity: str, offset: float) -> _Points:
    rows = measurements.points.query("quantity == @quantity and polymorph != 'highest'")
    tag, stated = rows["tag_index"].to_numpy(int), form_indices(rows)
    folds = np.array([fold_of(each) for each in measurements.tags])
    return _Points(tag, np.where(stated < 0, 2, stated), rows["measured"].to_numpy(float) + offset, folds[tag])


def _fit_terms(start: ParameterSet, chains: Chains, tm: _Points, dh: _Points) -> dict[str, Any]:
    p, amounts = start.values, best_terms.amounts(chains)
    published = best.starting_point(chains, p)

    def melting_points(added: Array) -> Array:
        return best.melting_points_in_order(published["tm_start"] + added, published["stops_at_beta_prime"], p)

    def enthalpies(added: Array) -> Array:
        return best.enthalpies_in_order(published["dh_unsaturated"] + added, published["dh_saturated"], p)

    of_tm = _robust_ridge(melting_points, amounts, tm, TM_OUTLIER_SCALE)
    return of_tm | _robust_ridge(enthalpies, best_terms.enthalpy_amounts(amounts), dh, DH_OUTLIER_SCALE)


def _robust_ridge(
    estimate: Callable[[Array], Array], terms: Values, points: _Points, outlier_scale: float
) -> dict[str, Any]:
    """Return the fitted terms.

    A term has a part that the forms share and a part of each form's own. `estimate` is handed the terms' sum.
    """
    amounts = np.array(list(terms.values()), float)
    pull = np.repeat([PULL_ON_SHARED, PULL_ON_OWN], [len(amounts), 3 * len(amounts)])
    acts = np.ones((3, len(terms)))
    acts[0] = [name not in NOT_IN_ALPHA for name in terms]

    def by_form(parts: Array) -> Array:
        shared, *own = parts.reshape(4, -1)
        return np.asarray((shared + own) * acts)

    def residuals(parts: Array) -> Array:
        errors = estimate(by_form(parts) @ amounts)[points.form, points.tag] - points.value
        softened = errors * np.sqrt(2 / (1 + np.hypot(1, errors / outlier_scale)))  # the soft L1 loss
        return np.concatenate([softened, pull * parts])

    found = least_squares(residuals, np.zeros(len(pull)), method="lm")
    return dict(zip(terms, _rounded(by_form(found.x).T), strict=True))


def _fit_widths(start: ParameterSet, chains: Chains, tm_errors: _Points, dh_errors: _Points) -> dict[str, Any]:
    """Return what each cause of doubt adds, by the likelihood of Laplace errors; then each form's width, by their
    ranks.
    """
    causes = best_terms.causes_of_doubt(chains)

    def doubt(logarithms: Array) -> Array:
        factors = dict(zip(_FITTED_DOUBTS, np.exp(logarithms), strict=True))
        return best.doubt(causes, with_values(start, factors).values)

    def misfit(logarithms: Array) -> float:
        scale = doubt(logarithms[3:])[tm_errors.tag] * np.exp(logarithms[:3])[tm_errors.form]
        toward_one = logarithms @ logarithms / 2  # all that holds a cause which the table lacks
        return float((np.abs(tm_errors.value) / scale + np.log(scale)).sum() + toward_one)

    logarithms = minimize(misfit, np.zeros(3 + len(_FITTED_DOUBTS))).x[3:]
    widening = doubt(logarithms)
    return dict(zip(_FITTED_DOUBTS, _rounded(np.exp(logarithms)), strict=True)) | {
        "half_width": _half_widths(tm_errors, widening),
        "dh_half_width": _half_widths(dh_errors, widening),
    }


def _half_widths(errors: _Points, widening: Array) -> Any:
    scaled, widths = np.abs(errors.value) / widening[errors.tag], []
    for form in range(3):
        own = scaled[errors.form == form]
        ranked = np.sort(own if len(own) >= FEWEST_FOR_A_WIDTH else scaled)
        # The conformal rank: a new TAG's error falls below it with the chance COVERAGE.
        widths.append(ranked[min(ceil(COVERAGE * (len(ranked) + 1)), len(ranked)) - 1])
    return _rounded(np.array(widths))


def _rounded(values: Array) -> Any:
    return (values.round(2) + 0.0).tolist()  # adding zero turns −0.0 into 0.0


def _unfitted() -> ParameterSet:
    published = get_model("tpc-b", "counted").parameters
    own: dict[str, tuple[Any, str, str]] = {
        name: ([0, 0, 0], "K", f"fitted: {meaning}") for name, meaning in best_terms.TERMS.items()
    }
    own |= {name: ([0, 0, 0], "kJ/mol", f"fitted: {meaning}") for name, meaning in best_terms.ENTHALPY_TERMS.items()}
    width = "fitted: half of the 90 % interval where no doubt applies"
    own["half_width"], own["dh_half_width"] = ([0, 0, 0], "K", width), ([0, 0, 0], "kJ/mol", width)
    own |= {name: (1, "1", f"fitted: {best_terms.DOUBTS[name]}") for name in _FITTED_DOUBTS}
    own["dilution_power"] = (_dilution_power(published), "1", "derived: how the published oleic term fades with n")
    own |= {name: (value, unit, f"our rule of thumb: {note}") for name, (value, unit, note) in _CHOSEN.items()}
    return replace(
        with_values(published, {name: value for name, (value, _, _) in own.items()}),
        name="best",
        family="best",
        source="The parameters of moorthy2017.json, and our own as their notes say. Made by: tpc calibrate best",
        rules={"revision": 3},
        about=dict(published.about) | {name: {"unit": unit, "note": note} for name, (_, unit, note) in own.items()},
    )


def _dilution_power(published: ParameterSet) -> float:
    """Return the published depression of β by one oleic chain, in the smallest and largest common TAG,
    as a power of n.
    """
    p, n = published.values, np.array([42, 62])
    saturated = wesdorp.series(p["T_inf"], p["A0"], p["B0"], n)[2]
    depression = np.log(saturated / wesdorp.series(p["T_inf"], p["A0"] + p["A_O"], p["B0"] + p["B_O"], n)[2])
    return round(float(np.log(depression[0] / depression[1]) / np.log(n[1] / n[0])), 3)
