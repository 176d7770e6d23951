"""Hydrogenating and interesterifying a fat."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tpc_core.chemistry.acids import fatty_acid
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.fats.blending import Parts
from tpc_core.fats.carried_match import Match
from tpc_core.fats.definition import Reaction, Step, done, mixed, reaction_in
from tpc_core.fats.forms import USUAL
from tpc_core.fats.inheriting import overlap, with_nearest_match
from tpc_core.fats.mixture import Mixture, from_positions, from_tags
from tpc_core.units import Array

_UNCHANGED = 1e-6  # of the mass
_KEEPS_FORM = (0.7, 0.9)  # between these shares of TAGs that a reaction leaves as they were, the old form fades in
Measured = Callable[[str], Sequence[Mixture]]  # gives the measured fats that a process makes


def after(fat: Mixture, step: Step, measured: Measured) -> Mixture:
    """Return the fat after a step. What the step leaves as it was keeps its match to a measured curve."""
    reaction = reaction_in([step])
    new = _reacted(fat, reaction, measured) if reaction else _hardened(fat, measured)
    definition = mixed(f"{fat.name}, {done(step)}", [fat.defined], [1], [step])
    return replace(
        fat if fat.match and overlap(new, fat) > 1 - _UNCHANGED else new,
        name=definition.name,
        remarks=fat.remarks,
        cautions=tuple(each for each in fat.handed_down if (step, each.about) != ("interesterify", "positions")),
        definition=definition,
        blended_from=fat.make_up._replace(steps=(*fat.make_up.steps, step)),
        trial=None,
    )


def _reacted(fat: Mixture, reaction: Reaction, measured: Measured) -> Mixture:
    if not (conversion := reaction.conversion):
        return fat
    new = replace(fully_reacted(fat, reaction), enzymatic=float(reaction.method == "sn13"), lacks_trans=fat.lacks_trans)
    if kept := np.interp(overlap(new, fat), _KEEPS_FORM, (0, 1)):
        old_forms = (fat.forms * fat.masses).sum(axis=1, keepdims=True)
        new = replace(new, used_in=kept * old_forms + (1 - kept) * new.forms)
    new = with_nearest_match(new, fat, measured("interesterify")) if fat.match else new
    return new if conversion == 100 else Parts([fat, new]).blended(np.array([100 - conversion, conversion]))


def _hardened(fat: Mixture, measured: Measured) -> Mixture:
    """Return the fat hydrogenated. Each measured fat in it is taken alone, as if it were blended afterwards."""
    if not (match := fat.match):
        return _hydrogenated(fat, fat.masses)
    parts, rest = {}, fat.masses - sum(trim.masses for trim in match.trims)
    for trim in match.trims:
        moles, alone = trim.masses / fat.chains.molar_mass, trim._replace(masses=trim.masses / trim.masses.sum())
        old = Mixture(fat.name, fat.tags, moles / moles.sum(), matches=(Match(USUAL, match.shifts, (alone,)),))
        parts[with_nearest_match(_hydrogenated(fat, trim.masses), old, measured("hydrogenate"))] = trim.masses
    if rest.sum() > _UNCHANGED:
        parts[_hydrogenated(fat, rest)] = rest
    shares = [
        (masses / fat.chains.molar_mass).sum() * (new.moles @ new.chains.molar_mass) for new, masses in parts.items()
    ]
    return Parts(list(parts)).blended(np.array(shares))


def fully_reacted(fat: Mixture, reaction: Reaction) -> Mixture:
    outer, middle = (dict(zip(fat.chains.acids, pool.tolist(), strict=True)) for pool in pools(fat, reaction))
    return from_positions(fat.name, outer, middle, outer)


def pools(fat: Mixture, reaction: Reaction) -> Array:
    """Return two rows of mole fractions of the fat's acids: those that will fill sn-1 and sn-3, and those for sn-2."""
    at = np.array([np.bincount(acids, fat.moles, len(fat.chains.acids)) for acids in fat.chains.acid_index])
    return np.array([(at[0] + at[2]) / 2, at[1]] if reaction.method == "sn13" else [at.mean(axis=0)] * 2)


def _hydrogenated(fat: Mixture, masses: Array) -> Mixture:
    tags = (Triglyceride(*(fatty_acid(acid.carbons) for acid in tag)) for tag in fat.tags)
    return from_tags(fat.name, zip(tags, masses / fat.chains.molar_mass, strict=True))
