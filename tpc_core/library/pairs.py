"""Two pure TAGs in a model, and what is published about such pairs."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import Interpretation, read_tag
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.fats import mixing
from tpc_core.fats.melting.binary import Binary
from tpc_core.library.measurements import citation
from tpc_core.models.flags import FLAGS
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.models.prediction import result_table
from tpc_core.models.registry import Model, get_model
from tpc_core.paths import shipped_rows
from tpc_core.units import GAS_CONSTANT, ZERO_CELSIUS, Array

FRACTIONS = np.arange(101) / 100
_USUAL_ERROR_K = 10  # of a melting point whose model gives no interval; it only starts a fit
_FORMS = {"alpha": "alpha", "metastable": "beta_prime"}  # in which we take a published pair; any other in β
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
        return Chains([reading.tags[0] for reading in self.readings])

    @cached_property
    def pure(self) -> pd.DataFrame:
        """Return the calculator's row for each of the two TAGs."""
        table = result_table(self.readings, [self.model])
        return table[table["polymorph"] == self.polymorph]

    @cached_property
    def binary(self) -> Binary:
        if len(impossible := self.pure[self.pure[["tm_c", "dh_kj_mol"]].isna().any(axis=1)]):
            what = f"{impossible['tag'].iloc[0]} in {FORM_SYMBOLS[self.polymorph]}"
            raise InputError(f"The model {self.model.label} gives an impossible value for {what}. Choose another one.")
        shapes, constants = mixing.shapes(self.chains, self.polymorph), mixing.shipped_mixing()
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
        raised += ["forms_compound"] * self.forms_compound
        about = {"first": first, "second": second, "polymorph": self.polymorph, "model": self.model.name}
        return pd.DataFrame(columns | about | {"flags": ";".join(flag for flag in FLAGS if flag in raised)})

    @cached_property
    def published(self) -> list[dict[str, str]]:
        own = {tag.species for tag in self.chains.tags}
        rows = shipped_rows("tag_pairs.csv")
        return [row for row in rows if {read_tag(row[each]).tags[0].species for each in ("first", "second")} == own]

    @property
    def forms_compound(self) -> bool:
        return any(row["behaviour"] == "compound" for row in self.published)

    @property
    def caution(self) -> str:
        """Return a warning where the mixing rule misses the one kink by which the two differ."""
        if self.polymorph == "alpha" or self.binary.three_phases or not np.ptp(self.chains.cis_bonds, axis=1).any():
            return ""
        return "The model overstates how well these two mix: it does not count the kink of a TAG's first cis bond."

    def in_words(self) -> str:
        """Return a sentence on what kind of diagram it is."""
        point, kind = self.binary.three_phases, self.binary.behaviour
        if not point:
            has_dip = bool(self.binary.liquidus(FRACTIONS).min() < self.pure["tm_c"].min() - 0.1)
            return f"In the model, they form a solid solution in all ratios{', with a melting minimum' * has_dip}."
        if kind == "no eutectic seen":
            return "In the model, they form separate crystals. Their eutectic is too near one pure TAG to be seen."
        share = f"{100 * point.liquid:.0f} mole % of {self.chains.tags[1].name}"
        return f"In the model, they form separate crystals, with a {kind} at {share}."


def _weighted(fractions: Array, weights: Array) -> Array:
    return np.asarray(fractions * weights[1] / ((1 - fractions) * weights[0] + fractions * weights[1]))


def pair_of(first: str, second: str, polymorph: str, model: Model, letters: str | None = None) -> Pair:
    require_choice("polymorph", polymorph, POLYMORPHS)
    readings = read_tag(first, letters), read_tag(second, letters)
    for text, reading in zip((first, second), readings, strict=True):
        if len(reading.tags) > 1:
            raise InputError(
                f"{quoted(text)} does not say where its acids sit. Write it as in {reading.tags[0].label}."
            )
    if readings[0].tags[0].species == readings[1].tags[0].species:
        raise InputError(f"{quoted(first)} and {quoted(second)} are the same TAG to the models. Give two that differ.")
    return Pair(readings, polymorph, model)


def as_published(row: dict[str, str]) -> str:
    detail = f" ({row['detail']})" if row["detail"] else ""
    return f"Published: {row['behaviour']}{detail}. Form: {row['form']}. Source: {citation(row['source'])}."


def scored_pairs() -> pd.DataFrame:
    """Return each published pair beside the best estimate's behaviour. Nothing was fitted on them."""
    rows = []
    for row in shipped_rows("tag_pairs.csv"):
        pair = pair_of(row["first"], row["second"], _FORMS.get(row["form"], "beta"), get_model("best"))
        rows.append(
            {
                "Pair": " + ".join(tag.code("tpc") for tag in pair.chains.tags),
                "Published": row["behaviour"],
                "Model": pair.binary.behaviour,
                "Result": "right" if pair.binary.behaviour == row["behaviour"] else "missed",
                "Published form": row["form"],
                "Our form": FORM_SYMBOLS[pair.polymorph],
                "Source": citation(row["source"]),
            }
        )
    return pd.DataFrame(rows)
