"""Fats mixed by mass."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np

from tpc_core.arguments import numbers
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError
from tpc_core.fats.carried_match import Match, pooled_trims
from tpc_core.fats.definition import mixed
from tpc_core.fats.forms import USUAL, by_composition
from tpc_core.fats.mixture import Mixture, several_fats
from tpc_core.fats.trial import MakeUp
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.text import counted
from tpc_core.units import Array

_NEGLIGIBLE = 1e-12


def blended(fats: Sequence[Mixture], shares: Sequence[float], name: str = "blend") -> Mixture:
    fats, shares = several_fats(fats), numbers(shares, "the shares")
    if len(shares) != len(fats) or not all(0 <= share < np.inf for share in shares) or not any(shares):
        raise InputError(
            f"A blend of {counted(len(fats), 'fat')} needs as many shares, none negative and not all zero."
        )
    shares_of_one = np.array(shares) / max(shares)
    used = [number for number, share in enumerate(shares_of_one) if share > _NEGLIGIBLE]
    parts = [fats[number] for number in used]
    definition = mixed(name, [fat.defined for fat in parts], np.array(shares)[used])
    cautions = tuple(dict.fromkeys(each for fat in parts for each in fat.handed_down))
    is_itself = len(parts) == 1  # then it is still the fat that was measured
    whole = parts[0] if is_itself else Parts(parts).blended(shares_of_one[used])
    make_up = MakeUp(tuple(fat.as_ingredient for fat in parts), tuple(shares_of_one[used] / shares_of_one[used].sum()))
    return replace(
        whole, name=name, remarks=(), cautions=cautions, definition=definition, blended_from=make_up, trial=None
    )


class Parts:
    """Fats that are to be blended, over one list of TAGs. Shares are by mass, and all above zero."""

    def __init__(self, fats: Sequence[Mixture]) -> None:
        self.fats, places = fats, dict[Triglyceride, int]()
        self._places = [np.array([places.setdefault(tag, len(places)) for tag in fat.tags]) for fat in fats]
        self.tags = list(places)
        self._moles_in_a_gram = np.array(
            [self._spread(number, fat.masses / fat.chains.molar_mass) for number, fat in enumerate(fats)]
        )

        self._forms = [fat.forms for fat in fats]

    def _spread(self, number: int, values: Array) -> Array:
        """Return the values of one fat's TAGs in their places among the TAGs of all."""
        return np.bincount(self._places[number], values, len(self.tags))

    def with_last(self, moles: Array) -> "Parts":
        """Return these parts, with other amounts of the last one's TAGs."""
        other, chains = copy(self), self.fats[-1].chains
        in_a_gram = moles / (moles @ chains.molar_mass)
        other._moles_in_a_gram = np.vstack([self._moles_in_a_gram[:-1], self._spread(-1, in_a_gram)])
        other._forms = [*self._forms[:-1], by_composition(chains, in_a_gram * chains.molar_mass)]
        return other

    def forms(self, shares: Array) -> Array:
        """Return the blend's forms. A TAG is one substance, so it takes the mean form of the fats that bring it."""
        if all(each.size == len(POLYMORPHS) and np.array_equal(each, self._forms[0]) for each in self._forms):
            return self._forms[0]
        moles, forms = shares[:, None] * self._moles_in_a_gram, np.zeros((len(POLYMORPHS), len(self.tags)))
        for of_fat, places, own in zip(moles, self._places, self._forms, strict=True):
            forms[:, places] += of_fat[places] * own
        return np.asarray(forms / moles.sum(axis=0))

    def moles(self, shares: Array) -> Array:
        moles = shares @ self._moles_in_a_gram
        return np.asarray(moles / moles.sum())

    def match(self, shares: Array, polymorph: str) -> Match | None:
        """Return the blend's match. A TAG is one substance, so it takes the mean shift of the fats that bring it."""
        matches = {number: match for number, fat in enumerate(self.fats) if (match := fat.match_in(polymorph))}
        if not matches:
            return None
        moles, shifts, trims = shares[:, None] * self._moles_in_a_gram, np.zeros(len(self.tags)), []
        for number, match in matches.items():
            shifts += moles[number] * self._spread(number, match.shifts)
            share = shares[number] / shares.sum()
            trims += [trim.spread(partial(self._spread, number), share) for trim in match.trims]
        return Match(polymorph, shifts / moles.sum(axis=0), tuple(trims))

    def blended(self, shares: Array, name: str = "blend") -> Mixture:
        is_mixed = len(forms := {fat.form for fat in self.fats}) > 1 or USUAL in forms
        matches = filter(None, (self.match(shares, each) for each in (*POLYMORPHS, *[USUAL] * is_mixed)))
        return Mixture(
            name,
            self.tags,
            self.moles(shares),
            matches=tuple(replace(match, trims=pooled_trims(match.trims)) for match in matches),
            used_in=self.forms(shares),
            enzymatic=float(np.average([fat.enzymatic for fat in self.fats], weights=shares)),
            lacks_trans=any(fat.lacks_trans for fat in self.fats),
        )
