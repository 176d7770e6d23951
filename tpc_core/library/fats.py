"""The built-in fats: their definitions, and their measured curves."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from tpc_core.chemistry.composition import Composition
from tpc_core.chemistry.notation import read_tag
from tpc_core.chemistry.shorthand import read_shorthand
from tpc_core.errors import InputError, quoted
from tpc_core.fats.carried_match import TOLERANCE
from tpc_core.fats.definition import BuiltIn, Definition, Fraction, lineage_of, mixed, rebuilt
from tpc_core.fats.fat import Caution, Fat
from tpc_core.fats.making import make_from_parents
from tpc_core.fats.melting.matching import Shift, with_shift
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.fats.placement import analysis_of
from tpc_core.library.cautions import known_faults
from tpc_core.library.measurements import citation
from tpc_core.paths import PARAMS, shipped_rows
from tpc_core.progress import Progress, quietly, stage
from tpc_core.window import SLIP_SFC
from tpc_core.wording import listed

CURVES_POLYMORPH = "beta_prime"  # the form that the shipped curves are taken to be in
Result = TypeVar("Result")


class Listing(NamedTuple):
    fat: str
    label: str
    kind: str  # the placement that suits its acids. With a parent: olein, stearin, a step, or same.
    made_from: str
    iodine_value: str  # of a fraction that has no analysis; the calibration finds the conditions that give it
    source: str
    other_names: str  # model-labelled
    caution: str

    @property
    def placement(self) -> str:
        return LIBRARY[self.made_from].placement if self.made_from else self.kind


LIBRARY = {row["fat"]: Listing(**row) for row in shipped_rows("fat_library.csv")}
OFFERED = {name: listing.label for name, listing in LIBRARY.items() if listing.kind != "same"}


@cache
def shipped_compositions() -> dict[str, Composition]:
    """Return the analyses in params/. They are read strictly, and never by the guess."""
    moles: dict[str, dict[str, dict[Any, float]]] = defaultdict(lambda: defaultdict(lambda: defaultdict(float)))
    for row in shipped_rows("fat_compositions.csv"):
        acid = read_shorthand(row["fatty_acid"])
        moles[row["fat"]][row["position"]][acid] += (
            float(row["percent"]) / {"mass": acid.molar_mass, "mole": 1}[row["basis"]]
        )
    cocoa: dict[Any, float] = defaultdict(float)
    for row in shipped_rows("cocoa_butter_tags.csv"):
        for tag in (tags := [read_tag(code, "common").tags[0] for code in row["TAG"].split("/")]):
            cocoa[tag] += float(row["percent"]) / len(tags) / tag.molar_mass
    found = {name: Composition(name, acids={at: _scaled(each) for at, each in moles[name].items()}) for name in moles}
    return found | {"cocoa_butter": Composition("cocoa_butter", tags=_scaled(cocoa))}


def _scaled(moles: Mapping[Any, float]) -> dict[Any, float]:
    return {molecule: amount / sum(moles.values()) for molecule, amount in moles.items()}


def library_definition(name: str, placement: str = "") -> Definition:
    """Return a built-in fat's definition. Without `placement`, its acids are placed as suits its kind."""
    listing = LIBRARY[name]
    kind: Any = listing.kind
    if name in shipped_compositions():
        source = f"Its composition is a typical one, not that of one sample. Source: {citation(listing.source)}."
        return Definition(
            name, analysis_of(shipped_compositions()[name], placement or listing.placement), notes=(source,)
        )
    parent = Definition(LIBRARY[listing.made_from].label, BuiltIn(listing.made_from, placement=placement))
    if kind in ("olein", "stearin"):
        conditions = shipped_mixing()["fractions"][listing.made_from]
        fraction = Definition(name, Fraction(kind, polymorph=CURVES_POLYMORPH, **conditions), (parent,))
        source = f"These conditions give its typical iodine value. Source: {citation(listing.source)}."
        return fraction.changed(notes=(f"It is the {fraction.description}. {source}",))
    processed = mixed(name, [parent], [1], [] if kind == "same" else [kind])
    return processed.changed(notes=(f"It is the built-in {processed.description}.",))


def built_in_fat(name: str, placement: str | None = None, matched: bool = False) -> Fat:
    return _built_in(BuiltIn(name, matched, placement or ""))


@cache
def _built_in(origin: BuiltIn) -> Fat:
    if (name := origin.fat) not in LIBRARY:
        raise InputError(f"This version of the program has no built-in fat {quoted(name)}.")
    if origin.matched and (shift := shipped_mixing()["matches"].get(name)):
        points, unmatched = followed_points(name), MeltingFat(built_in_fat(name), CURVES_POLYMORPH)
        fat = with_shift(unmatched, Shift(**shift), points, doubt=points["doubt"].max())
        fat = replace(fat, matches=(replace(fat.matches[0], follows=what_it_follows(name)),))
    else:
        (fat,) = make_fats([library_definition(name, origin.placement)])
        faults = filter(None, [*known_faults(name), LIBRARY[name].caution])
        fat = replace(fat, cautions=(*fat.cautions, *(Caution(text, "estimate") for text in faults)))
    return replace(fat, definition=Definition(name, origin), blended_from=None)


def make_fats(
    definitions: Sequence[Definition], progress: Progress = quietly, known: Mapping[Definition, Fat] | None = None
) -> list[Fat]:
    """Return the fats of these definitions. Each ancestor is worked out once, and not at all if it is `known`."""
    fats = dict(known or {})

    def make_once(definition: Definition, progress: Progress) -> Fat:
        if definition not in fats:
            parents = [make_once(parent, stage(progress, 0, 0)) for parent in definition.parents]
            try:
                fats[definition] = make_from_parents(definition, parents, _built_in, progress)
            except InputError as error:
                lead = "" if quoted(definition.name) in str(error) else f"{quoted(definition.name)} cannot be made. "
                raise InputError(f"{lead}{error}") from None
        progress(1)
        return fats[definition]

    count = len(definitions)
    return [make_once(each, stage(progress, done / count, (done + 1) / count)) for done, each in enumerate(definitions)]


def result_for(
    calculation: Callable[[Fat, str, Progress], Result], fat: Definition, polymorph: str, progress: Progress
) -> Result:
    """Return a result about a fat. A worker then needs only the definition."""
    return calculation(make_fats([fat])[0], polymorph, progress)


def iodine_values(fats: Sequence[Definition], progress: Progress = quietly) -> list[float]:
    """Return each fat's iodine value. A measured curve is matched only where a fraction depends on it."""
    needed = set(lineage_of(fat.parents[0] for fat in lineage_of(fats) if isinstance(fat.origin, Fraction)))

    def plain(old: Definition, fat: Definition) -> Definition:
        origin = BuiltIn(fat.origin.fat, False, fat.origin.placement) if isinstance(fat.origin, BuiltIn) else fat.origin
        return old if old in needed else fat.changed(origin=origin, curve=None)

    return [fat.indices()["iodine_value"] for fat in make_fats(rebuilt(fats, plain), progress)]


@cache
def shipped_curves() -> pd.DataFrame:
    """Return the measured curves: `fat`, `temperature_c`, `measured` and `source`."""
    table = pd.read_csv(PARAMS / "fat_sfc.csv", dtype={"temperature_c": float})
    return table.rename(columns={"sfc_percent": "measured"})


def shipped_curve(name: str) -> pd.DataFrame:
    """Return a built-in fat's measured curve, which is empty if it has none."""
    return shipped_curves()[shipped_curves()["fat"] == name]


def followed_points(name: str) -> pd.DataFrame:
    """Return the points that a built-in fat is matched to: its curve, and the middle of each landmark that it follows.

    `doubt` is how many SFC points a point may be off.
    """
    rows: list[tuple[float, ...]] = [
        (at, sfc, TOLERANCE) for at, sfc in shipped_curve(name)[["temperature_c", "measured"]].to_numpy().tolist()
    ]
    for mark in _followed_marks(name):
        low, high, at = float(mark["low"]), float(mark["high"]), re.fullmatch(r"SFC at (\d+) °C", mark["what"])
        rows.append(
            (float(at[1]), (low + high) / 2, (high - low) / 2) if at else ((low + high) / 2, SLIP_SFC, TOLERANCE)
        )
    return pd.DataFrame(sorted(rows), columns=["temperature_c", "measured", "doubt"], dtype=float)


def what_it_follows(name: str) -> str:
    curve, marks = shipped_curve(name), [mark["what"].removesuffix(" (°C)") for mark in _followed_marks(name)]
    whose = [
        "a refinery's measured curve" if source == "refinery" else "a published curve"
        for source in curve["source"].unique()
    ]
    return listed([*whose, *[f"the middle of published ranges (its {listed(marks)})"] * bool(marks)])


def _followed_marks(name: str) -> list[dict[str, str]]:
    return [row for row in shipped_rows("fat_landmarks.csv") if row["fat"] == name and row["use"] == "followed"]
