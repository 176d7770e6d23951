"""Measured melting points and enthalpies of pure TAGs, and how repeats are pooled."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

import pandas as pd

from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.models.parameters import POLYMORPHS

UNSTATED = "unstated"
MEASURED_FORMS = (*POLYMORPHS, UNSTATED)
QUANTITIES = ("tm_c", "dh_kj_mol")


class Measurement(NamedTuple):
    tag: Triglyceride  # as a species: mirror images are one
    polymorph: str
    subform: str
    tm_c: float | None
    dh_kj_mol: float | None
    source: str
    note: str
    doubt: str


@dataclass(frozen=True)
class Measurements:
    rows: list[Measurement]
    notes: list[str]
    problems: list[str]  # the rows that could not be read
    name: str = "a table"

    @cached_property
    def by_tag(self) -> dict[Triglyceride, list[Measurement]]:
        found = defaultdict(list)
        for row in self.rows:
            found[row.tag].append(row)
        return dict(found)

    @cached_property
    def tags(self) -> list[Triglyceride]:
        """Return the TAGs with a value beyond doubt, in an order that does not depend on the table's."""
        return sorted({row.tag for row in self.rows if not row.doubt}, key=lambda tag: tag.label)

    def value(self, tag: Triglyceride, forms: tuple[str, ...], quantity: str) -> float | None:
        """Return the measured value.

        Repeats count once, as their mean. Of sub-forms, the highest counts. Doubted rows do not.
        """
        subforms = defaultdict(list)
        for row in self.by_tag.get(tag.species, []):
            if row.polymorph in forms and not row.doubt and (found := getattr(row, quantity)) is not None:
                subforms[row.subform].append(found)
        unnamed = subforms.pop("", [])
        values = unnamed + max(subforms.values(), key=fmean, default=[])
        return fmean(values) if values else None

    @cached_property
    def points(self) -> pd.DataFrame:
        """Return a row for each TAG (its place in `tags`), form and quantity. `highest` pools β with unstated."""
        pools = {form: (form,) for form in MEASURED_FORMS} | {"highest": ("beta", UNSTATED)}
        points = [
            (index, name, quantity, value)
            for index, tag in enumerate(self.tags)
            for name, forms in pools.items()
            for quantity in QUANTITIES
            if (value := self.value(tag, forms, quantity)) is not None
        ]
        return pd.DataFrame(points, columns=["tag_index", "polymorph", "quantity", "measured"])

    def table(self) -> pd.DataFrame:
        """Return the measurements in the columns that `read_measurements` reads."""
        table = pd.DataFrame(self.rows).astype(dict.fromkeys(QUANTITIES, float))
        return table.assign(tag=[row.tag.label for row in self.rows])

    def joined(self, other: "Measurements") -> "Measurements":
        """Return both tables as one. A row that stands in both tables is taken once."""
        known = set(self.rows)
        rows = [*self.rows, *(row for row in other.rows if row not in known)]
        return Measurements(rows, other.notes, other.problems, f"{self.name} and {other.name}")

    def in_parts(self, size: int) -> Iterator["Measurements"]:
        """Yield the measurements in parts, each with that many of `tags`, in their order."""
        for start in range(0, len(self.tags), size):
            yield Measurements([row for tag in self.tags[start : start + size] for row in self.by_tag[tag]], [], [])

    def only(self, keep: Callable[[Triglyceride], bool]) -> "Measurements":
        return Measurements([row for row in self.rows if keep(row.tag)], self.notes, self.problems, self.name)
