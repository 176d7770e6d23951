"""The changes to a fat that are not saved yet, and the fat that they would make. No part of this needs Streamlit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from msgspec.structs import asdict, replace

from tpc_core.errors import InputError
from tpc_core.fats.definition import Analysis, Blend, Curve, Definition, Fraction, Specified, reaction_in, steps
from tpc_core.fats.forms import USUAL
from tpc_core.fats.placement import AS_WRITTEN, kind_of
from tpc_core.fats.shelf import free_name, made_from_it
from tpc_core.ui.fats.job import PRICE
from tpc_core.ui.fats.reaction import entered_reaction, reaction_fields
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.fats.view import read_parts
from tpc_core.ui.state.values import Value
from tpc_core.ui.typed import CELSIUS, PERCENT, Range, Rows, as_text
from tpc_core.units import HIGHEST_IODINE_VALUE

FILTER_AT, CAKE = "Filter at (°C)", "Liquid in the cake (%)"
CURVE_COLUMNS = {"At (°C)": CELSIUS, "Measured SFC (%)": PERCENT}
IODINE_VALUE = Range(0, HIGHEST_IODINE_VALUE)
NEW_BLEND = Definition("the new fat", Blend(()), priced_by_parents=True)
_NOISE = 2  # SFC points by which a measured curve may rise


class Draft(Value, frozen=True):
    """It holds only what the user has touched. All that is None follows the saved fat."""

    name: str | None = None
    price: str | None = None
    priced_by_parents: bool | None = None
    kind: str | None = None
    parents: tuple[str, ...] | None = None  # by their keys
    parts: dict[str, str] = {}
    hydrogenate: bool | None = None
    interesterify: bool | None = None
    method: str | None = None
    conversion: str | None = None
    celsius: str | None = None
    cake: str | None = None
    points: Rows | None = None
    points_of: str | None = None  # the process that the points were given for
    iodine_value: str | None = None
    curve_form: str | None = None
    is_checked: bool = False
    is_same_lot: bool | None = None
    saved: "Draft | None" = None  # the saved fat's fields, when these were typed

    def beside(self, saved: "Draft") -> "Draft":
        """Return the draft without what was typed into a field that has been given another saved value since."""
        fields = [field for field, was in asdict(self.saved or saved).items() if was != getattr(saved, field)]
        return self.changed(**{field: getattr(Draft(), field) for field in fields} | {"saved": saved})

    def with_price(self, price: str) -> "Draft":
        return self.changed(price=price, priced_by_parents=False)


@dataclass(frozen=True)
class Form:
    """A saved fat and its draft: what the fields show, and what Save would store."""

    old: Definition
    typed: Draft
    stock: Stock
    analysis: Definition | None = None  # a corrected one, or that of a new lot
    tried: Sequence[Definition] = ()  # the fat as trials have it, the newest last

    @cached_property
    def choices(self) -> dict[str, Definition]:
        """Return the fats that it may be made from, by key. A parent that is on no shelf is offered as its copy."""
        unusable = {self.old, *made_from_it(self.stock.own, self.old)}
        fats = {key: fat for key, fat in self.stock.fats.items() if fat not in unusable}
        return fats | dict(zip(self._old_keys, self.old.parents, strict=True))

    @property
    def labels(self) -> dict[str, str]:
        labels = {key: self.stock.labels[key] for key in self.choices if key in self.stock.labels}
        for key in (key for key in self.choices if key not in self.stock.labels):
            labels[key] = free_name(f"{self.choices[key].name} (its own copy)", labels.values())
        return labels

    @cached_property
    def _old_keys(self) -> tuple[str, ...]:
        keys: list[str] = []
        for place, parent in enumerate(self.old.parents):
            same = (key for key, fat in self.stock.fats.items() if fat.changed(name=parent.name) == parent)
            keys.append(next((key for key in same if key not in keys), f"copy {place}"))
        return tuple(keys)

    @cached_property
    def _saved(self) -> Draft:
        old, origin = self.old, self.old.origin
        saved = Draft(
            name=old.name,
            price=as_text(old.price),
            iodine_value=as_text(old.iodine_value),
            points=tuple(tuple(map(as_text, point)) for point in old.curve.points) if old.curve else (),
            parents=self._old_keys,
            hydrogenate="hydrogenate" in old.then,
            **reaction_fields(reaction_in(old.then)),
            priced_by_parents=old.priced_by_parents,
            curve_form=old.named_form or USUAL,
        )
        if isinstance(origin, Analysis):
            saved = saved.changed(kind=kind_of(origin))
        elif isinstance(origin, Fraction):
            saved = saved.changed(celsius=as_text(origin.temperature_c), cake=as_text(origin.liquid_in_cake))
        elif isinstance(origin, Blend) and len(origin.shares) > 1:
            saved = saved.changed(parts=dict(zip(self._old_keys, map(as_text, origin.shares), strict=True)))
        return saved

    @cached_property
    def draft(self) -> Draft:
        return self.typed.beside(self._saved)

    @cached_property
    def shown(self) -> Draft:
        """Return the draft with every field filled in."""
        touched = {field: value for field, value in asdict(self.draft).items() if value is not None}
        return self._saved.changed(**touched | {"parts": self._saved.parts | self.draft.parts})

    @cached_property
    def remade(self) -> Definition:
        """Return the saved fat with the draft's origin, parents and steps."""
        old, origin, shown = self.old, self.old.origin, self.shown
        keys = shown.parents or ()
        if isinstance(origin, Analysis):
            given = self.analysis or old
            assert isinstance(given.origin, Analysis)
            analysis, kind = replace(given.origin, polymorph=origin.polymorph), shown.kind or ""
            if analysis.tags and kind != kind_of(analysis):
                is_merged = kind != AS_WRITTEN
                analysis = replace(analysis, placement=kind if is_merged else "random", has_merged_isomers=is_merged)
            elif analysis.lacks_positions and kind not in (analysis.placement, AS_WRITTEN):
                analysis = replace(analysis, placement=kind, melts_like="")
            return old.changed(origin=analysis, notes=given.notes, warnings=given.warnings)
        if not isinstance(origin, Blend | Fraction | Specified):
            return old
        if not keys or any(key not in self.choices for key in keys):
            raise InputError("Choose what it is made from.")
        new = old.changed(made_from=tuple(self.choices[key] for key in keys))
        if isinstance(origin, Fraction):
            celsius, cake = CELSIUS.need(shown.celsius or "", FILTER_AT), PERCENT.need(shown.cake or "", CAKE)
            new = new.changed(origin=replace(origin, temperature_c=celsius, liquid_in_cake=cake))
        elif isinstance(origin, Specified):
            written = origin.written if keys == self._old_keys else ""
            new = new.changed(origin=Specified(IODINE_VALUE.read(shown.iodine_value or "", "Iodine value"), written))
        else:
            alone = origin.shares if len(origin.shares) == 1 else (1.0,)
            shares = read_parts(shown.parts, {key: self.labels[key] for key in keys}) if len(keys) > 1 else alone
            then = steps(bool(shown.hydrogenate), entered_reaction(shown))
            new = new.changed(origin=Blend(tuple(shares)), then=old.then if set(then) == set(old.then) else then)
        return new if new.recipe == old.recipe else new.changed(notes=(), warnings=())  # they spoke of the old origin

    @property
    def process(self) -> str:
        """Return the steps as text. A measured curve holds only for those that it was measured after."""
        return repr(self._sound.then)

    @property
    def drops_curve(self) -> bool:
        return bool(self.shown.points) and (self.draft.points_of or repr(self.old.then)) != self.process

    @property
    def points(self) -> Rows:
        return () if self.drops_curve else self.shown.points or ()

    @property
    def name(self) -> str:
        """Return the name to show. One that the page offered follows the recipe."""
        if self.draft.name is not None:
            return self.draft.name
        follows = self.old.has_offered_name and not self._sound.has_offered_name
        return self._sound.offered_name if follows else self.old.name

    @property
    def price(self) -> str:
        if self.shown.priced_by_parents:
            return as_text(self._sound.price_of_parents)
        return str(self.shown.price)

    @property
    def earlier(self) -> Definition | None:
        """Return the last values of this fat that differ from those of the form."""
        return next(
            (each for each in (self.old, *self.tried[::-1]) if each.fingerprint != self._values.fingerprint), None
        )

    @property
    def fat(self) -> Definition:
        """Return the fat that Save would store. An offered name is brought up to date by the shelf."""
        if self.earlier and self.draft.is_same_lot not in (
            None,
            self._values.after(self.old).is_better_for(self.earlier),
        ):
            return self._values.after(self.earlier, self.draft.is_same_lot)
        return self._values.after(self.old)

    @cached_property
    def _values(self) -> Definition:
        is_retyped = self.draft.points is not None
        points = read_points(self.points) if is_retyped or not self.points else self.old.curve and self.old.curve.points
        return self.remade.changed(
            name=(self.draft.name or "").strip() or self.old.name,
            price=PRICE.read(self.price, "Price"),
            priced_by_parents=bool(self.shown.priced_by_parents),
            curve=Curve(points, self.draft.curve_form or (self.old.curve.polymorph if self.old.curve else USUAL))
            if points
            else None,
            polymorph=self.draft.curve_form.removesuffix(USUAL) if self.draft.curve_form else self.old.polymorph,
            warnings=() if self.draft.is_checked else self.remade.warnings,
        )

    @cached_property
    def _sound(self) -> Definition:
        try:
            return self.remade
        except InputError:
            return self.old


def read_points(rows: Rows) -> tuple[tuple[float, float], ...]:
    """Return a measured curve from typed rows, from cold to warm."""
    points: dict[float, float] = {}
    for number, (at, solid) in enumerate(rows, start=1):
        if (at + solid).strip():
            row = f"Row {number} of the curve"
            celsius, sfc = CELSIUS.need(at, row), PERCENT.need(solid, row)
            if points.setdefault(celsius, sfc) != sfc:
                raise InputError(
                    f"The curve has two values at {celsius:g} °C: {points[celsius]:g} and {sfc:g} %. Which is right? "
                    "Keep that one, or give their mean."
                )
    for (cold, harder), (warm, softer) in pairwise(sorted(points.items())):
        if softer > harder + _NOISE:
            raise InputError(
                f"The curve rises from {harder:g} % at {cold:g} °C to {softer:g} % at {warm:g} °C, but a fat never "
                "gets more solid as it warms. Check these two rows."
            )
    return tuple(sorted(points.items()))
