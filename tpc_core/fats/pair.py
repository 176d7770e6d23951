"""Two pure TAGs in a model, and what is published about such pairs."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import Interpretation, read_tag
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError
from tpc_core.fats import mixing
from tpc_core.fats.melting.binary import Binary
from tpc_core.library.fats import shipped_mixing
from tpc_core.models.flags import FLAGS
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.prediction import result_table
from tpc_core.models.registry import Model
from tpc_core.paths import citation, shipped_rows
from tpc_core.units import DEFAULT_UNITS, GAS_CONSTANT, ZERO_CELSIUS, Array, Units, reading

FRACTIONS = np.arange(101) / 100
_USUAL_ERROR_K = 10  # of a melting point whose model gives no interval; it only starts a fit
HOW_FAR_OFF = (
    "The lines are an equilibrium model's, and no measured liquidus has checked them. Each end is as uncertain as that "
    "TAG's melting point. How well the two mix is a rule of thumb, which adds an error that we do not know."
)


@dataclass(frozen=True, eq=False)
class Pair:
    readings: tuple[Interpretation, Interpretation]
    polymorph: str
    model: Model

    @cached_property
    def chains(self) -> Chains:
        return Chains([each.tags[0] for each in self.readings])

    @cached_property
    def pure(self) -> pd.DataFrame:
        """Return the calculator's row for each of the two TAGs."""
        table = result_table(self.readings, [self.model])
        return table[table["polymorph"] == self.polymorph]

    @cached_property
    def binary(self) -> Binary:
        if len(impossible := self.pure[self.pure[["tm_c", "dh_kj_mol"]].isna().any(axis=1)]):
            what = f"{impossible['tag'].iloc[0]} in {FORM_SYMBOLS[self.polymorph]}"
            raise InputError(f"The model {self.model.label} gives no value for {what}. Choose another one.")
        shapes, constants = mixing.shapes(self.chains, np.ones(2)), shipped_mixing()
        margules = mixing.margules(mixing.mismatch(shapes, shapes, constants), self.polymorph, constants)[0, 1]
        tm, dh = self.pure[["tm_c", "dh_kj_mol"]].to_numpy(float).T
        return Binary(tm + ZERO_CELSIUS, 1000 * dh / GAS_CONSTANT, float(margules))

    @property
    def tm_errors(self) -> Array:
        return ((self.pure["tm_high_c"] - self.pure["tm_low_c"]) / 2).fillna(_USUAL_ERROR_K).to_numpy(float)

    def by_mass(self, fractions: Array) -> Array:
        return _weighted(fractions, self.chains.molar_mass)

    def by_mole(self, mass_fractions: Array) -> Array:
        return _weighted(mass_fractions, 1 / self.chains.molar_mass)

    def table(self) -> pd.DataFrame:
        binary, raised = self.binary, ";".join(self.pure["flags"]).split(";")
        liquidus = binary.liquidus(FRACTIONS)
        low, high = (self.pure[end].to_numpy(float) + ZERO_CELSIUS for end in ("tm_low_c", "tm_high_c"))
        columns = {
            "mole_fraction": FRACTIONS,
            "liquidus_c": liquidus,
            "solidus_c": np.minimum(binary.solidus(FRACTIONS), liquidus),  # they differ by rounding where they touch
            "mass_fraction": self.by_mass(FRACTIONS),
            "liquidus_low_c": replace(binary, tm=low).liquidus(FRACTIONS),
            "liquidus_high_c": replace(binary, tm=high).liquidus(FRACTIONS),
        }
        first, second = self.pure["tag"]
        if self.forms_compound:  # only the ends are known
            raised.append("forms_compound")
            for line in (values for name, values in columns.items() if name.endswith("_c")):
                line[1:-1] = np.nan
        about = {"first": first, "second": second, "polymorph": self.polymorph, "model": self.model.name}
        return pd.DataFrame(columns | about | {"flags": ";".join(flag for flag in FLAGS if flag in raised)})

    @property
    def published(self) -> list[dict[str, str]]:
        return _published(self.chains.tags)

    @property
    def forms_compound(self) -> bool:
        return forms_compound(self.chains.tags)

    def in_words(self, by_mass: bool = False) -> str:
        """Return a sentence on what kind of diagram it is."""
        if self.forms_compound:
            return "They are known to form a compound, which the model cannot give. So it gives only the pure TAGs."
        point, kind = self.binary.three_phases, self.binary.behaviour
        if not point:
            has_dip = bool(self.binary.liquidus(FRACTIONS).min() < self.pure["tm_c"].min() - 0.1)
            return f"In the model, they form a solid solution in all ratios{', with a melting minimum' * has_dip}."
        if kind == "no eutectic seen":
            return "In the model, they form separate crystals. Their eutectic is too near one pure TAG to be seen."
        fraction, basis = (self.by_mass(np.array(point.liquid)), "mass") if by_mass else (point.liquid, "mole")
        share = f"{100 * fraction:.0f} {basis} % of {self.chains.tags[1].name}"
        return f"In the model, they form separate crystals, with a {kind} at {share}."

    def melting_points(self, units: Units = DEFAULT_UNITS) -> str:
        first, second = (
            f"{tag.name} melts at {reading(units.from_celsius(tm))} {units.degrees}"
            for tag, tm in zip(self.chains.tags, self.pure["tm_c"], strict=True)
        )
        return f"In {FORM_SYMBOLS[self.polymorph]}, pure {first}, and pure {second}."


def _weighted(fractions: Array, weights: Array) -> Array:
    return np.asarray(fractions * weights[1] / ((1 - fractions) * weights[0] + fractions * weights[1]))


def _published(tags: Iterable[Triglyceride]) -> list[dict[str, str]]:
    own, rows = {tag.species for tag in tags}, shipped_rows("tag_pairs.csv")
    return [row for row in rows if {read_tag(row[each]).tags[0].species for each in ("first", "second")} == own]


def forms_compound(tags: Iterable[Triglyceride]) -> bool:
    return any(row["behaviour"] == "compound" for row in _published(tags))


def as_published(row: dict[str, str]) -> str:
    detail = f" ({row['detail']})" if row["detail"] else ""
    return f"Published: {row['behaviour']}{detail}. Form: {row['form']}. Source: {citation(row['source'])}."
