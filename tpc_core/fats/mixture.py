"""A fat as a mixture of TAGs. All the science works on this; a program gets it as `api.fat.Fat`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from tpc_core.arguments import several
from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted
from tpc_core.fats.carried_match import Match
from tpc_core.fats.definition import Analysis, Definition
from tpc_core.fats.forms import FORM_LABELS, USUAL, by_composition, in_one_form, tristearin_excess
from tpc_core.fats.indices import indices
from tpc_core.fats.product import Shelf
from tpc_core.fats.trial import Ingredient, MakeUp, Trial
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.units import Array

MAX_ACIDS = 60  # 109,800 TAGs
FROM_COMPOSITION = "Its curve is an estimate from its composition alone."
AcidMoles: TypeAlias = Mapping[FattyAcid, float]


class Caution(NamedTuple):
    """A warning that stays with all that is made from a fat."""

    text: str
    about: Literal["fat", "match", "positions"] = "fat"  # a measured curve, or interesterifying, clears the last kind
    ingredient: str = ""  # whose it is; empty for the fat's own

    def __str__(self) -> str:
        return f"It is made from {quoted(self.ingredient)}: {self.text}" if self.ingredient else self.text


@dataclass(frozen=True, eq=False)
class Mixture:
    """A mixture of TAGs."""

    name: str
    tags: list[Triglyceride] = field(repr=False)
    moles: Array = field(repr=False)  # fractions
    remarks: tuple[str, ...] = field(default=(), repr=False)  # its source, and how its table was read
    matches: tuple[Match, ...] = field(default=(), repr=False)  # at most one for each polymorph
    cautions: tuple[Caution, ...] = field(default=(), repr=False)
    definition: Definition | None = field(default=None, repr=False)
    blended_from: MakeUp | None = field(default=None, repr=False)  # None once it is a fat in its own right
    trial: Trial | None = field(default=None, repr=False)  # if it is a blend that was measured
    used_in: Array | None = field(default=None, repr=False)  # its `forms`, where its TAGs do not tell them
    enzymatic: float = field(default=0.0, repr=False)  # the share of it that a lipase made, and that was not measured
    shelf: Shelf | None = field(default=None, repr=False)  # that it was read from; its records are saved with it
    lacks_trans: bool = field(default=False, repr=False)  # it has trans acids that its analysis does not list

    @cached_property
    def forms(self) -> Array:
        """Return the forms that it is used in, as `forms.py` lays them out."""
        return by_composition(self.chains, self.masses) if self.used_in is None else self.used_in

    @cached_property
    def form(self) -> str:
        """Return the one polymorph that all of it is used in, or else USUAL."""
        return next((name for name, row in zip(POLYMORPHS, self.forms, strict=True) if row.min() > 1 - 1e-9), USUAL)

    def same_as(self, polymorph: str) -> tuple[str, ...]:
        """Return the names under which this fat gives what it gives in that polymorph."""
        return (self.form, USUAL) if polymorph in (self.form, USUAL) else (polymorph,)

    @property
    def match(self) -> Match | None:
        return self.match_in(USUAL)

    def match_in(self, polymorph: str) -> Match | None:
        matches = {match.polymorph: match for match in self.matches}
        return next((matches[name] for name in reversed(self.same_as(polymorph)) if name in matches), None)

    def is_measured(self, polymorph: str) -> bool:
        """Return whether it follows a measured curve of its own."""
        return (match := self.match_in(polymorph)) is not None and match.is_measured

    @property
    def notes(self) -> tuple[str, ...]:
        """Return all that there is to say of it."""
        form = "Each of its fats is" if self.form == USUAL else "Unless you name a form, it is"
        basis = self.match.description if self.match else FROM_COMPOSITION
        return (*self.remarks, f"{form} taken in {FORM_LABELS[self.form]}.", basis, *map(str, self.warnings))

    @property
    def warnings(self) -> tuple[Caution, ...]:
        if not self.match or not self.match.is_measured:
            return self.cautions
        standing = tuple(each for each in self.cautions if each.about in ("fat", "match"))
        is_said = any(each.text == self.match.warning for each in standing)
        return standing if is_said or not self.match.warning else (*standing, Caution(self.match.warning, "match"))

    @property
    def handed_down(self) -> tuple[Caution, ...]:
        """Return its warnings, as those of an ingredient."""
        return tuple(each._replace(ingredient=each.ingredient or self.name) for each in self.warnings)

    @property
    def defined(self) -> Definition:
        """Return its definition. A fat that was built from bare TAGs is its own analysis."""
        if self.definition:
            return self.definition.changed(name=self.name)
        labels = (tag.label for tag in self.tags)
        return Definition(self.name, Analysis(tuple(zip(labels, self.moles.tolist(), strict=True))))

    @cached_property
    def as_ingredient(self) -> Ingredient:
        measured_in = self.same_as(USUAL) if self.match and self.match.is_measured else ()
        name, key = (self.defined.recipe_name, self.defined.id) if self.definition else (self.name, "")
        return Ingredient(name, key, self.indices()["saturated_percent"], measured_in)

    @property
    def make_up(self) -> MakeUp:
        return self.blended_from or MakeUp((self.as_ingredient,), (1.0,))

    @cached_property
    def chains(self) -> Chains:
        return Chains(self.tags)

    @cached_property
    def masses(self) -> Array:
        """Return the mass fraction of each TAG."""
        return np.asarray(self.moles * self.chains.molar_mass / (self.moles @ self.chains.molar_mass))

    @cached_property
    def acid_moles(self) -> dict[FattyAcid, float]:
        """Return the mole fraction of each acid."""
        moles = np.bincount(self.chains.acid_index.ravel(), np.tile(self.moles, 3)) / 3
        return dict(zip(self.chains.acids, moles.tolist(), strict=True))

    def composition(self) -> pd.DataFrame:
        """Return the TAGs, most abundant first: `tag`, `mass_percent` and `mole_percent`."""
        columns = {
            "tag": [tag.label for tag in self.tags],
            "mass_percent": 100 * self.masses,
            "mole_percent": 100 * self.moles,
        }
        return pd.DataFrame(columns).sort_values("mass_percent", ascending=False, ignore_index=True, kind="stable")

    def indices(self) -> dict[str, float]:
        """Return the iodine and saponification values, and the % of saturated and trans acids and of TAG classes."""
        return indices(self.chains, self.moles) | ({"trans_percent": np.nan} if self.lacks_trans else {})

    def turns_to_beta(self, polymorph: str) -> bool:
        """Return whether it is taken in β′, which it is known to leave."""
        return "beta_prime" in self.same_as(polymorph) and tristearin_excess(self.chains, self.masses) >= 1

    def with_match(self, match: Match) -> "Mixture":
        """Return the fat as it follows a curve of its own. The form that it was measured in is then its usual one."""
        forms = self.forms if match.polymorph == USUAL else in_one_form(match.polymorph)
        return replace(self, matches=(match,), used_in=forms, enzymatic=0.0)

    def unmatched(self) -> "Mixture":
        return replace(self, matches=()) if self.matches else self


def from_tags(name: str, moles: Iterable[tuple[Triglyceride, float]]) -> Mixture:
    """Return the fat of these TAGs. Mirror images are one species, and the order given has no effect."""
    totals: dict[Triglyceride, float] = defaultdict(float)
    for tag, amount in moles:
        totals[tag.species] += amount
    tags = sorted((tag for tag, amount in totals.items() if amount > 0), key=lambda tag: tag.label)
    if not tags:
        raise InputError(f"{quoted(name)} has no amount above zero.")
    amounts = np.array([totals[tag] for tag in tags])
    return Mixture(name, tags, amounts / amounts.sum())


def check_acid_count(name: str, count: int) -> None:
    if count > MAX_ACIDS:
        raise InputError(f"{quoted(name)} has {count} fatty acids, and the limit is {MAX_ACIDS}. Leave out the traces.")


def from_positions(name: str, sn1: AcidMoles, sn2: AcidMoles, sn3: AcidMoles) -> Mixture:
    """Return the fat of these acids. Each position is filled at random from its own acids."""
    acids = sorted({*sn1, *sn2, *sn3}, key=lambda acid: (acid.carbons, acid.label))
    check_acid_count(name, len(acids))
    outer1, inner, outer3 = np.array([[place.get(acid, 0) for acid in acids] for place in (sn1, sn2, sn3)], float)
    places = np.indices((len(acids),) * 3).reshape(3, -1)
    first, middle, last = places = places[:, places[0] <= places[2]]
    moles = inner[middle] * (outer1[first] * outer3[last] + outer1[last] * outer3[first] * (first != last))
    if not moles.any():
        raise InputError(f"{quoted(name)} has no amount above zero.")
    tags = [Triglyceride(acids[a], acids[b], acids[c]) for a, b, c in places[:, moles > 0].T.tolist()]
    return Mixture(name, tags, moles[moles > 0] / moles.sum())


def several_fats(fats: object) -> list[Mixture]:
    found = several(fats, "the fats")
    if not found or not all(isinstance(fat, Mixture) for fat in found):
        raise InputError("Give one or more fats, as read_fats returns them.")
    return found
