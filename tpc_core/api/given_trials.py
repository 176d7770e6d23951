"""The trials that a program gives as measured blends, and the curves that follow from them."""

from collections.abc import Sequence
from warnings import warn

from tpc_core.arguments import several
from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import lineage_of
from tpc_core.fats.forms import form_asked
from tpc_core.fats.making import make_fat
from tpc_core.fats.melting.corrected import CorrectedCurve, corrected
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.patching import afresh
from tpc_core.fats.trial import Trial


def several_trials(trials: object, fats: Sequence[Mixture]) -> list[Trial]:
    """Return the trials of measured blends. One is compared afresh where these fats describe its lots better."""
    found, today = [], lineage_of(fat.defined for fat in fats)
    for each in [] if trials is None else several(trials, "the trials"):
        if isinstance(each, Mixture) and each.trial:
            (new,) = afresh([each.defined], today)
            each = (each if new == each.defined else make_fat(new)).trial
        if not isinstance(each, Trial):
            what = quoted(each.name) if isinstance(each, Mixture) else "One of the trials"
            raise InputError(f"{what} is no trial. Give a measured blend, as match_curve(blend(…), curve) returns it.")
        found.append(each)
    return found


def curves_with_warnings(fats: Sequence[Mixture], polymorph: str | None, trials: object) -> list[CorrectedCurve]:
    tried = several_trials(trials, fats)
    curves = [corrected(fat, form_asked(polymorph), tried) for fat in fats]
    for doubt in dict.fromkeys(doubt for each in curves for doubt in each.doubts):
        warn(doubt.text(), stacklevel=3)
    return curves
