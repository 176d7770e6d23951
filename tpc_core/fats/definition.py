"""A fat as plain data: where it comes from, and what was done to it.

A `Definition` is a recipe. `making` turns it into a `Mixture` of TAGs, and a `MeltingFat` solves that
mixture's equilibria. These classes are also the format of a saved shelf, so a field may be added, but never renamed or
removed.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from hashlib import sha256
from typing import Annotated, Any, Literal, TypeAlias

from msgspec import Meta, Struct
from msgspec.json import encode
from msgspec.structs import astuple, replace

from tpc_core.arguments import numbers
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.fats.forms import USUAL
from tpc_core.text import listed
from tpc_core.units import COLDEST, HIGHEST_IODINE_VALUE, HOTTEST

HIGHEST_PRICE = 1e9
Part: TypeAlias = Literal["olein", "stearin"]
Amount: TypeAlias = Annotated[float, Meta(ge=0, le=1e100)]
Celsius: TypeAlias = Annotated[float, Meta(ge=COLDEST, le=HOTTEST)]
Percent: TypeAlias = Annotated[float, Meta(ge=0, le=100)]
Polymorph: TypeAlias = Annotated[str, Meta(pattern="^(alpha|beta_prime|beta|usual)$")]
NamedPolymorph: TypeAlias = Annotated[str, Meta(pattern="^(alpha|beta_prime|beta|)$")]
METHODS = ("random", "sn13")


class Data(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A field that we do not know is refused, because the next save would lose it."""


class Reaction(Data, frozen=True):
    """An interesterification: of all three positions at random, or by a lipase that pools sn-1 and sn-3."""

    method: Literal["random", "sn13"] = "random"
    conversion: Percent = 100.0

    @property
    def step(self) -> "Step":
        return "interesterify" if self == Reaction() else self


Step: TypeAlias = Literal["hydrogenate", "interesterify"] | Reaction  # "interesterify" is random, and complete


def reaction_of(method: Any = "random", conversion: object = 100) -> Reaction:
    """Return the reaction that a user asks for."""
    require_choice("method", method, METHODS)
    percent = numbers(conversion, "the conversion")
    if len(percent) != 1 or not 0 <= percent[0] <= 100:
        raise InputError(f"Give the conversion as one percentage from 0 to 100, not {quoted(conversion)}.")
    return Reaction(method, percent[0])


def reaction_asked(interesterify: bool, method: str | None, conversion: float | None) -> Reaction | None:
    """Return the reaction of a function's or a command's options. Each of them says that there is one."""
    if isinstance(interesterify, str):
        raise InputError(f"interesterify is True or False. Give {quoted(interesterify)} as the method.")
    if not interesterify and method is None and conversion is None:
        return None
    return reaction_of(method or "random", 100 if conversion is None else conversion)


def reaction_in(steps: Iterable[Step]) -> Reaction | None:
    return next((step if isinstance(step, Reaction) else Reaction() for step in steps if step != "hydrogenate"), None)


def done(step: Step) -> str:
    """Return what a fat is after this step, such as: enzymatically interesterified to 50 %."""
    if (reaction := reaction_in([step])) is None:
        return "hydrogenated"
    extent = f" to {reaction.conversion:g} %" * (reaction.conversion < 100)
    return f"{'enzymatically ' * (reaction.method == 'sn13')}interesterified{extent}"


class BuiltIn(Data, frozen=True, tag_field="kind", tag="built_in"):
    fat: str
    matched: bool = False  # to its shipped curve, if it has one
    placement: str = ""  # other than its own


class Analysis(Data, frozen=True, tag_field="kind", tag="analysis"):
    """Either `tags` or `acids`, by their labels and in moles."""

    tags: tuple[tuple[str, Amount], ...] = ()
    acids: tuple[tuple[str, str, Amount], ...] = ()  # the position comes first: all, sn1, sn2, sn3 or sn13
    placement: str = "random"
    polymorph: NamedPolymorph = ""  # that it is used in, where its TAGs do not tell
    melts_like: str = ""  # a built-in fat, whose measured curve corrects this one's estimate
    has_merged_isomers: bool = False  # each of its TAGs stands for all that have the same acids

    @property
    def lacks_positions(self) -> bool:
        return self.has_merged_isomers or {position for position, _, _ in self.acids} == {"all"}


class Blend(Data, frozen=True, tag_field="kind", tag="blend"):
    """Of one parent, it is that fat itself."""

    shares: tuple[Amount, ...] = (1.0,)  # by mass, one for each parent


class Fraction(Data, frozen=True, tag_field="kind", tag="fraction"):
    part: Part
    temperature_c: Celsius
    liquid_in_cake: Percent
    polymorph: Polymorph


class Specified(Data, frozen=True, tag_field="kind", tag="specified"):
    """A fat as a sheet gives it. Which part of its one parent that makes it is worked out anew each time."""

    iodine_value: Annotated[float, Meta(ge=0, le=HIGHEST_IODINE_VALUE)] | None = None
    written: str = ""  # the sheet's name for the parent, which may be another fat's by now


class Curve(Data, frozen=True):
    points: Annotated[tuple[tuple[Celsius, Percent], ...], Meta(min_length=1)]  # °C, and the measured SFC
    polymorph: Polymorph
    confirmed: tuple[Celsius, ...] = ()  # of a trial: the points that the user stands by


class Definition(Data, frozen=True, dict=True):
    """Fats may share their ancestors, so nothing here walks every path to them."""

    name: Annotated[str, Meta(min_length=1)]
    origin: BuiltIn | Analysis | Blend | Fraction | Specified
    made_from: "tuple[Definition | str | int, ...]" = ()  # only in a file does a name or a number stand for a fat
    then: tuple[Step, ...] = ()
    curve: Curve | None = None
    price: Annotated[float, Meta(ge=0, le=HIGHEST_PRICE)] | None = None
    notes: tuple[str, ...] = ()  # how its table was read
    warnings: tuple[str, ...] = ()
    polymorph: NamedPolymorph = ""  # that the user says it is used in
    priced_by_parents: bool = False  # `price` then follows theirs
    id: str = ""  # on a user's shelf; it stays when the fat is renamed or changed
    describes: tuple[str, ...] = ()  # the fingerprints of its earlier values that were for this same lot

    @cached_property
    def _hash(self) -> int:
        return hash(astuple(self))

    @cached_property
    def _own_fields(self) -> tuple[object, ...]:
        references = tuple(None if isinstance(parent, Definition) else parent for parent in self.made_from)
        return astuple(replace(self, made_from=references))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Definition):
            return NotImplemented
        pairs, seen = [(self, other)], set()
        while pairs:
            first, second = pairs.pop()
            if first is not second and (id(first), id(second)) not in seen:
                if first._own_fields != second._own_fields:
                    return False
                seen.add((id(first), id(second)))
                pairs += zip(first.parents, second.parents, strict=True)
        return True

    @property
    def parents(self) -> list["Definition"]:
        return [parent for parent in self.made_from if isinstance(parent, Definition)]

    @property
    def lineage(self) -> list["Definition"]:
        """Return all that it is made from, the parents before their children, and last itself."""
        return lineage_of([self])

    @property
    def recipe(self) -> tuple[object, ...]:
        """Return what settles its TAGs. A measured curve belongs to a fat for as long as this stays the same."""
        origin: object = self.origin
        if isinstance(origin, Analysis):  # its placement only says what kind of fat the same sample is
            origin = (origin.tags, origin.acids)
        elif isinstance(origin, Blend):
            origin = tuple(round(share / (sum(origin.shares) or 1), 12) for share in origin.shares)
        elif isinstance(origin, Specified):
            origin = (1.0,) if origin.iodine_value is None else origin.iodine_value
        return origin, tuple(parent.id or parent.recipe_name for parent in self.parents), self.then

    @property
    def recipe_name(self) -> str:
        """Return the name by which a child's recipe knows it: a built-in fat's label may differ from shelf to shelf."""
        return self.origin.fat if isinstance(self.origin, BuiltIn) else self.name

    @cached_property
    def fingerprint(self) -> str:
        """Return a short text that changes with the values that bear on its melting."""
        placement = (self.origin.placement, self.origin.lacks_positions) if isinstance(self.origin, Analysis) else ""
        values = (self.recipe, placement, self.named_form, sorted(self.curve.points) if self.curve else ())
        return sha256(encode(values)).hexdigest()[:10]

    def after(self, old: "Definition", is_same_lot: bool | None = None) -> "Definition":
        """Return it as the same lot as the old fat, or as a new one. By default only first N-values are of the same."""
        if self.fingerprint == old.fingerprint:
            return self
        is_same_lot = bool(self.curve and not old.curve) if is_same_lot is None else is_same_lot
        return self.changed(describes=(*old.describes, old.fingerprint) if is_same_lot else ())

    def is_better_for(self, old: "Definition") -> bool:
        """Return whether it describes the old fat's lot better. For a fat that is on no shelf, nobody was asked."""
        is_alike = self.recipe == old.recipe or (self.is_specified and old.is_specified)
        return old.fingerprint in (self.after(old) if is_alike and not self.id else self).describes

    @property
    def is_specified(self) -> bool:
        """Return whether one parent, and perhaps an iodine value, say all that it is made of."""
        return isinstance(self.origin, Specified | Blend) and len(self.made_from) == 1 and not self.then

    @property
    def iodine_value(self) -> float | None:
        """Return the one that the user gave."""
        return self.origin.iodine_value if isinstance(self.origin, Specified) else None

    @property
    def named_form(self) -> str:
        """Return the polymorph that the user gave for it or for its curve, or nothing."""
        return (self.curve.polymorph.removesuffix(USUAL) if self.curve else "") or self.polymorph

    @property
    def price_of_parents(self) -> float | None:
        """Return the price of what goes into a blend, or None if a part of it has no price."""
        if not isinstance(self.origin, Blend):
            return None
        used = [(share, fat.price) for share, fat in zip(self.origin.shares, self.parents, strict=True) if share]
        costs = [share * price for share, price in used if price is not None]
        return round(sum(costs) / sum(self.origin.shares), 6) if used and len(costs) == len(used) else None

    @property
    def offered_name(self) -> str:
        """Return the name that a page gives to a fat which the user has not named."""
        if isinstance(self.origin, Fraction):
            return f"{self.parents[0].name}, {self.origin.part} at {self.origin.temperature_c:g} °C"
        return self.description

    @property
    def has_offered_name(self) -> bool:
        is_made = len(self.parents) > 1 or bool(self.then) or isinstance(self.origin, Fraction)
        return is_made and self.offered_name in (self.name, re.sub(r" \(\d+\)$", "", self.name))

    @property
    def description(self) -> str:
        """Return it in words, such as: 70 % palm stearin and 30 % palm kernel oil, interesterified."""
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
        elif isinstance(origin, Specified):
            start = names[0] + (
                "" if origin.iodine_value is None else f" at an iodine value of {origin.iodine_value:g}"
            )
        elif len(names) == 1:
            start = names[0]
        else:
            percents = (100 * share / sum(origin.shares) for share in origin.shares)
            parts = [
                f"{round(percent, 2) or percent:.4g} % {name}" for percent, name in zip(percents, names, strict=True)
            ]
            start = listed(parts, most=len(parts))
        return ", ".join([start, *map(done, self.then)])

    def changed(self, **fields: object) -> "Definition":
        return replace(self, **fields)

    def without_curves(self) -> "Definition":
        """Return the fat as it is estimated from composition alone."""

        def unmatched(_: Definition, fat: Definition) -> Definition:
            origin = replace(fat.origin, matched=False) if isinstance(fat.origin, BuiltIn) else fat.origin
            origin = replace(origin, melts_like="") if isinstance(origin, Analysis) else origin
            return fat.changed(origin=origin, curve=None, polymorph=fat.named_form)

        return rebuilt([self], unmatched)[0]


def lineage_of(fats: Iterable[Definition]) -> list[Definition]:
    """Return these fats and all that they are made from, each once, and the parents before their children."""
    found: dict[Definition, None] = {}

    def visit(fat: Definition) -> None:
        if fat not in found:
            for parent in fat.parents:
                visit(parent)
            found[fat] = None

    for fat in fats:
        visit(fat)
    return list(found)


def rebuilt(fats: Sequence[Definition], change: Callable[[Definition, Definition], Definition]) -> list[Definition]:
    """Return the fats after a change to each of their lineage. It is given a fat, and that fat with its new parents."""
    new: dict[Definition, Definition] = {}
    for fat in lineage_of(fats):
        new[fat] = change(fat, fat.changed(made_from=tuple(new[parent] for parent in fat.parents)))
    return [new[fat] for fat in fats]


def mixed(name: str, parents: Sequence[Definition], shares: Iterable[float], then: Iterable[Step] = ()) -> Definition:
    return Definition(name, Blend(tuple(map(float, shares))), tuple(parents), tuple(then))


def steps(hydrogenate: bool, reaction: Reaction | None) -> tuple[Step, ...]:
    first: tuple[Step, ...] = ("hydrogenate",) if hydrogenate else ()
    return (*first, reaction.step) if reaction else first


def as_kept(fat: Definition) -> Definition:
    """Return a new fat as a page keeps it: named for its recipe, and with the price of its parents."""
    is_blend = isinstance(fat.origin, Blend)
    return fat.changed(name=fat.offered_name, price=fat.price_of_parents, priced_by_parents=is_blend)
