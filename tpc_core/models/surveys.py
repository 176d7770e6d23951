"""Questions about many TAGs at once."""

from collections.abc import Sequence

import pandas as pd

from tpc_core.chemistry.acids import MAX_CARBONS, MIN_CARBONS, FattyAcid, fatty_acid
from tpc_core.chemistry.notation import Interpretation
from tpc_core.chemistry.triglyceride import Triglyceride, all_species
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.prediction import result_table
from tpc_core.models.registry import Model


def survey(tags: Sequence[Triglyceride], model: Model, letters: str | None) -> pd.DataFrame:
    """Return the tidy result table, with each TAG's `name` and `code`."""
    table = result_table([Interpretation((tag,)) for tag in tags], [model])
    return table.assign(
        code=pd.Series([tag.code(letters) for tag in tags], dtype="str").repeat(3).array,
        name=pd.Series([tag.name for tag in tags], dtype="str").repeat(3).array,
    )


def grid(acids: Sequence[FattyAcid], position: int, fixed: FattyAcid) -> list[Triglyceride]:
    """Return the TAGs row by row, with `fixed` at that position (0 to 2) and every pair of the acids at
    the other two.
    """
    pairs = ((row, column) for row in acids for column in acids)
    return [Triglyceride._make([*pair[:position], fixed, *pair[position:]]) for pair in pairs]


def in_form(table: pd.DataFrame, form: str) -> pd.DataFrame:
    """Return the rows of one polymorph, or with "stable" those of each TAG's own stable form."""
    return table[table["stable"] if form == "stable" else table["polymorph"] == form]


def melting_between(
    acids: Sequence[FattyAcid], model: Model, letters: str | None, form: str, low: float, high: float
) -> pd.DataFrame:
    table = in_form(survey(all_species(acids), model, letters), form)
    return table[table["tm_c"].between(low, high)].sort_values("tm_c")


def order_check(acids: Sequence[FattyAcid], model: Model, letters: str | None) -> pd.DataFrame:
    """Return a row for each TAG: its three melting points, the gaps between them, and whether the order is `broken`."""
    table = survey(all_species(acids), model, letters)
    tags = table.drop_duplicates("tag").set_index("tag")[["code", "name"]]
    tm = table.pivot(index="tag", columns="polymorph", values="tm_c")
    return (
        tags.join(tm)
        .assign(
            lower_gap=tm["beta_prime"] - tm["alpha"],
            upper_gap=tm["beta"] - tm["beta_prime"],
            broken=table["flags"].str.contains("order").groupby(table["tag"]).any(),
        )
        .dropna(subset=list(POLYMORPHS), how="all")
        .reset_index()
    )


def homologues(tag: Triglyceride) -> list[Triglyceride]:
    """Return the TAG with its saturated chains lengthened and shortened in steps of two; all chains, if it has none."""
    varied = [not acid.geometry or all(other.geometry for other in tag) for acid in tag]

    def shifted(acid: FattyAcid, step: int) -> FattyAcid | None:
        carbons = acid.carbons + step
        fits = max(MIN_CARBONS, 3 * len(acid.geometry)) <= carbons <= MAX_CARBONS
        return fatty_acid(carbons, acid.geometry) if fits else None

    series = []
    for step in range(-8, 9, 2):
        acids = [shifted(acid, step) if varies and step else acid for acid, varies in zip(tag, varied, strict=True)]
        if len(present := [acid for acid in acids if acid]) == 3:
            series.append(Triglyceride(*present))
    return series
