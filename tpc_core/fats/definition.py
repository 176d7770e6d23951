"""A fat as plain data: where it comes from, and what was done to it. `making` works out its TAGs.

These classes are also the format of a saved shelf, so a field may be added, but never renamed or removed.
"""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, TypeAlias

from msgspec import Meta, Struct
from msgspec.structs import replace

from tpc_core.units import COLDEST, HOTTEST
from tpc_core.wording import listed

HIGHEST_PRICE = 1e9
Step: TypeAlias = Literal["hydrogenate", "interesterify"]
Part: TypeAlias = Literal["olein", "stearin"]
Amount: TypeAlias = Annotated[float, Meta(ge=0, le=1e100)]
Celsius: TypeAlias = Annotated[float, Meta(ge=COLDEST, le=HOTTEST)]
Percent: TypeAlias = Annotated[float, Meta(ge=0, le=100)]
Polymorph: TypeAlias = Annotated[str, Meta(pattern="^(alpha|beta_prime|beta)$")]
DONE = {"hydrogenate": "hydrogenated", "interesterify": "interesterified"}


class Data(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A field that we do not know is refused, because the next save would lose it."""


class BuiltIn(Data, frozen=True, tag_field="kind", tag="built_in"):
    fat: str
    matched: bool = False  # to its shipped curve, if it has one
    placement: str = ""  # other than its own


class Analysis(Data, frozen=True, tag_field="kind", tag="analysis"):
    """Either `tags` or `acids`, by their labels and in moles."""

    tags: tuple[tuple[str, Amount], ...] = ()
    acids: tuple[tuple[str, str, Amount], ...] = ()  # the position comes first: all, sn1, sn2, sn3 or sn13
    placement: str = "random"
    polymorph: Annotated[str, Meta(pattern="^(alpha|beta_prime|beta|)$")] = (
        ""  # that its table names; a page opens in it
    )

    @property
    def lacks_positions(self) -> bool:
        return {position for position, _, _ in self.acids} == {"all"}


class Blend(Data, frozen=True, tag_field="kind", tag="blend"):
    """Of one parent, it is that fat itself."""

    shares: tuple[Amount, ...] = (1.0,)  # by mass, one for each parent


class Fraction(Data, frozen=True, tag_field="kind", tag="fraction"):
    part: Part
    temperature_c: Celsius
    liquid_in_cake: Percent
    polymorph: Polymorph


class Curve(Data, frozen=True):
    points: Annotated[tuple[tuple[Celsius, Percent], ...], Meta(min_length=1)]  # °C, and the measured SFC
    polymorph: Polymorph


class Definition(Data, frozen=True):
    name: Annotated[str, Meta(min_length=1)]
    origin: BuiltIn | Analysis | Blend | Fraction
    made_from: "tuple[Definition | str, ...]" = ()  # only in a file does a name stand for a fat of the same shelf
    then: tuple[Step, ...] = ()
    curve: Curve | None = None
    price: Annotated[float, Meta(ge=0, le=HIGHEST_PRICE)] | None = None
    notes: tuple[str, ...] = ()  # how its table was read
    warnings: tuple[str, ...] = ()

    @property
    def parents(self) -> list["Definition"]:
        return [parent for parent in self.made_from if isinstance(parent, Definition)]

    @property
    def lineage(self) -> list["Definition"]:
        """All that it is made from, the parents before their children, and last itself."""
        return list(dict.fromkeys([*(each for parent in self.parents for each in parent.lineage), self]))

    @property
    def description(self) -> str:
        """Such as: 70 % palm stearin and 30 % palm kernel oil, interesterified."""
        origin, names = self.origin, [parent.name for parent in self.parents]
        names = [f"({name})" if "%" in name or "," in name else name for name in names]
        if isinstance(origin, BuiltIn):
            start = f"built-in {origin.fat.replace('_', ' ')}"
        elif isinstance(origin, Analysis):
            start = "analysis of TAGs" if origin.tags else "analysis of fatty acids"
        elif isinstance(origin, Fraction):
            start = f"{origin.part} of {names[0]} at {origin.temperature_c:.1f} °C"
            if origin.part == "stearin":
                start += f", with {origin.liquid_in_cake:.0f} % liquid in the cake"
        elif len(names) == 1:
            start = names[0]
        else:
            percents = (100 * share / sum(origin.shares) for share in origin.shares)
            parts = [
                f"{round(percent, 2) or percent:.4g} % {name}" for percent, name in zip(percents, names, strict=True)
            ]
            start = listed(parts, most=len(parts))
        return ", ".join([start, *(DONE[step] for step in self.then)])

    def changed(self, **fields: object) -> "Definition":
        return replace(self, **fields)

    def without_curves(self) -> "Definition":
        """The estimate from composition alone."""
        origin = replace(self.origin, matched=False) if isinstance(self.origin, BuiltIn) else self.origin
        parents = tuple(parent.without_curves() for parent in self.parents)
        return replace(self, origin=origin, made_from=parents, curve=None)


def mixed(name: str, parents: Sequence[Definition], shares: Iterable[float], then: Iterable[Step] = ()) -> Definition:
    return Definition(name, Blend(tuple(map(float, shares))), tuple(parents), tuple(then))


def steps(hydrogenate: bool, interesterify: bool) -> tuple[Step, ...]:
    wanted: dict[Step, bool] = {"hydrogenate": hydrogenate, "interesterify": interesterify}
    return tuple(step for step, is_wanted in wanted.items() if is_wanted)
