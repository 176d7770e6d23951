"""Hydrogenating and interesterifying a fat."""

from dataclasses import replace

import numpy as np

from tpc_core.chemistry.acids import fatty_acid
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.fats.blending import Parts
from tpc_core.fats.definition import Reaction, Step, done, mixed, reaction_in
from tpc_core.fats.fat import MATCH_DROPPED, Fat, from_positions, from_tags
from tpc_core.units import Array

_UNCHANGED = 1e-6  # of the moles


def after(fat: Fat, step: Step) -> Fat:
    """Return the fat after a step. What the step leaves as it was keeps its match to a measured curve."""
    reaction = reaction_in([step])
    new = fully_reacted(fat, reaction) if reaction else _hydrogenated(fat)
    conversion = reaction.conversion if reaction else 100
    if conversion == 0 or _is_same(new, fat):
        new = fat
    elif conversion < 100:
        new = Parts([fat, new]).blended(np.array([100 - conversion, conversion]))
    dropped = [MATCH_DROPPED.format("Interesterifying" if reaction else "Hydrogenating")] * bool(
        fat.match and not new.match
    )
    cautions = tuple(each for each in fat.handed_down if (step, each.about) != ("interesterify", "positions"))
    definition = mixed(f"{fat.name}, {done(step)}", [fat.defined], [1], [step])
    new = replace(new, blended_from=fat.make_up._replace(steps=(*fat.make_up.steps, step)), trial=None)
    return replace(
        new, name=definition.name, remarks=(*fat.remarks, *dropped), cautions=cautions, definition=definition
    )


def fully_reacted(fat: Fat, reaction: Reaction) -> Fat:
    outer, middle = (dict(zip(fat.chains.acids, pool.tolist(), strict=True)) for pool in pools(fat, reaction))
    return from_positions(fat.name, outer, middle, outer)


def pools(fat: Fat, reaction: Reaction) -> Array:
    """Return two rows of mole fractions of the fat's acids: those that will fill sn-1 and sn-3, and those for sn-2."""
    at = np.array([np.bincount(acids, fat.moles, len(fat.chains.acids)) for acids in fat.chains.acid_index])
    return np.array([(at[0] + at[2]) / 2, at[1]] if reaction.method == "sn13" else [at.mean(axis=0)] * 2)


def _hydrogenated(fat: Fat) -> Fat:
    tags = (Triglyceride(*(fatty_acid(acid.carbons) for acid in tag)) for tag in fat.tags)
    return from_tags(fat.name, zip(tags, fat.moles, strict=True))


def _is_same(new: Fat, old: Fat) -> bool:
    if not old.match:  # there is nothing to keep
        return False
    before = dict(zip(old.tags, old.moles.tolist(), strict=True))
    return (
        sum(min(before.get(tag, 0), moles) for tag, moles in zip(new.tags, new.moles.tolist(), strict=True))
        > 1 - _UNCHANGED
    )
