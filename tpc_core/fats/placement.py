"""From an analysis to a fat: where on the glycerol the acids sit."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np
from msgspec.structs import replace as replace_fields

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.composition import Composition
from tpc_core.chemistry.shorthand import read_shorthand
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.fats.definition import Analysis
from tpc_core.fats.forms import in_one_form
from tpc_core.fats.mixture import AcidMoles, Caution, Mixture, check_acid_count, from_positions, from_tags
from tpc_core.fats.nearest_fat import most_like
from tpc_core.library.fats import shipped_mixing
from tpc_core.paths import shipped_rows
from tpc_core.units import Array

NATURAL = {"palm": "palm oil", "lard": "lard", "tallow": "beef tallow", "milk": "milk fat"}
AS_WRITTEN = "as-written"  # for TAGs that were analysed by position
PLACEMENTS = ("random", "vegetable", "lauric", *NATURAL, AS_WRITTEN)  # those that the command and Python offer
_REMARKS = {
    "vegetable": "The acids are placed by the vegetable rule: long saturated acids, and all acids of 20 or more "
    "carbons, avoid sn-2.",
    "processed": "The acids are placed at random, which suits an interesterified or fully hydrogenated fat.",
    "lauric": "The acids are placed by the lauric rule: chains of like length keep together, and lauric acid prefers "
    "sn-2. Its two constants are fitted to measured curves, and do not come from an analysis of TAGs.",
} | {kind: f"The acids are placed as they were found in {fat}." for kind, fat in NATURAL.items()}
_NOT_KNOWN = Caution(
    "The acids are placed at random. In a natural fat they are not, so the curve may be well off. If you can, give its "
    "acids at sn-2 too.",
    "positions",
)
_AT_RANDOM, _RUMINANT = ("random", "animal"), ("milk", "tallow")
_FEW_TAGS = 3  # so few are a mixture of pure TAGs
_SCALINGS = 500  # of rows and columns in turn; the totals settle long before
_LEAST_SHARE = 0.5  # % of an acid at a position, where an analysis found none; every position must be able to fill


def analysis_of(composition: Composition, placement: str = "random", polymorph: str = "") -> Analysis:
    """Return the analysis of a composition. `placement` acts only where it does not tell the positions."""
    tags = tuple((tag.label, float(moles)) for tag, moles in composition.tags.items())
    acids = tuple(
        (position, acid.label, float(moles))
        for position, amounts in composition.acids.items()
        for acid, moles in amounts.items()
    )
    is_merged = placement != AS_WRITTEN and _merges_isomers(composition.tags)
    analysis = Analysis(tags, acids, polymorph=polymorph, has_merged_isomers=is_merged)
    return (
        replace_fields(analysis, placement=placement)
        if analysis.lacks_positions and placement != AS_WRITTEN
        else analysis
    )


def kind_of(analysis: Analysis) -> str:
    return AS_WRITTEN if analysis.tags and not analysis.has_merged_isomers else analysis.placement


def _isomers(tag: Triglyceride) -> list[Triglyceride]:
    return list(dict.fromkeys(Triglyceride(*order).species for order in permutations(tag)))


def _merges_isomers(tags: Mapping[Triglyceride, float]) -> bool:
    """Return whether no TAG's isomers were told apart. Equal amounts of all of them come from one peak."""
    amounts: dict[frozenset[Triglyceride], dict[Triglyceride, float]] = defaultdict(dict)
    for tag, moles in tags.items():
        amounts[frozenset(_isomers(tag))][tag.species] = round(moles, 12)
    are_apart = (
        len(own) > 1 and (len(own) < len(every) or len(set(own.values())) > 1) for every, own in amounts.items()
    )
    return len(amounts) > _FEW_TAGS and any(len(every) > 1 for every in amounts) and not any(are_apart)


def _split_by_odds(analysis: Analysis) -> Iterator[tuple[Triglyceride, float]]:
    """Yield each TAG's isomers, which share its moles by the odds of the placement."""
    tags, acids = [(_tag(label), moles) for label, moles in analysis.tags], defaultdict[FattyAcid, float](float)
    for acid, moles in ((acid, moles) for tag, moles in tags for acid in tag):
        acids[acid] += moles
    first, middle, last = _by_rule(acids, analysis.placement)
    in_the_middle = np.exp(shipped_mixing()["fitted"]["lauric_middle"]) if analysis.placement == "lauric" else 1
    for tag, moles in tags:
        orders = list(dict.fromkeys(permutations(tag)))
        odds = [
            first[a] * middle[b] * last[c] * (in_the_middle if b.label == "12:0" else 1) + 1e-30 for a, b, c in orders
        ]
        yield from ((Triglyceride(*order), moles * each / sum(odds)) for order, each in zip(orders, odds, strict=True))


def fat_of_analysis(name: str, analysis: Analysis, mixing: Mapping[str, Any] | None = None) -> Mixture:
    fat = _placed(name, analysis, mixing)
    like, lists_trans = most_like(fat.acid_moles.items()), (fat.chains.double_bonds > fat.chains.cis_bonds).any()
    forms = in_one_form(analysis.polymorph) if analysis.polymorph else None
    return replace(fat, used_in=forms, lacks_trans=bool(like and like.placement in _RUMINANT and not lists_trans))


def _placed(name: str, analysis: Analysis, mixing: Mapping[str, Any] | None) -> Mixture:
    require_choice("placement", placement := analysis.placement, (*_REMARKS, *_AT_RANDOM))
    if analysis.tags and analysis.acids:
        raise InputError(f"{quoted(name)} has both TAGs and fatty acids. An analysis gives one of the two.")
    if analysis.has_merged_isomers:
        remark = (
            f"Its list does not tell POP from PPO, so each TAG is split into its isomers. {_REMARKS.get(placement, '')}"
        )
        return replace(from_tags(name, _split_by_odds(analysis)), remarks=(remark.strip(),))
    if analysis.tags:
        return from_tags(name, ((_tag(label), moles) for label, moles in analysis.tags))
    remarks: list[str] = []
    fat = from_positions(name, *positions_of(name, analysis, remarks))
    if analysis.lacks_positions and placement == "lauric":
        fat = lauric_rule(fat, (mixing or shipped_mixing())["fitted"])
    if analysis.lacks_positions and placement in _AT_RANDOM:
        return replace(fat, cautions=(_NOT_KNOWN,))
    return replace(fat, remarks=(_REMARKS[placement],) if analysis.lacks_positions else tuple(remarks))


def positions_of(name: str, analysis: Analysis, remarks: list[str]) -> list[AcidMoles]:
    """Return the acids of sn-1, sn-2 and sn-3. It is quick, and raises all that is wrong with an analysis of acids."""
    moles: dict[str, dict[FattyAcid, float]] = defaultdict(dict)
    for position, label, amount in analysis.acids:
        if amount:
            moles[position][read_shorthand(label)] = amount
    check_acid_count(name, len({acid for amounts in moles.values() for acid in amounts}))
    if moles.keys() != {"all"}:
        return _by_position(name, moles, remarks)
    return _by_rule(moles["all"], analysis.placement)


def _by_rule(acids: AcidMoles, placement: str) -> list[AcidMoles]:
    if placement in NATURAL:
        return natural_positions(acids, placement)
    return vegetable_rule(acids) if placement == "vegetable" else [acids] * 3


def _tag(label: str) -> Triglyceride:
    if len(chains := label.split("/")) != 3:
        raise InputError(f"{quoted(label)} is not a TAG. Write one as in 16:0/18:1/16:0.")
    return Triglyceride(*map(read_shorthand, chains))


def natural_positions(acids: AcidMoles, kind: str) -> list[AcidMoles]:
    """Return the acids of each position. Their published shares are scaled until each position holds a third."""
    published = {row["fatty_acid"]: row for row in shipped_rows("position_shares.csv") if row["kind"] == kind}
    moles = np.array(list(acids.values())) / sum(acids.values())
    table = np.maximum([_shares(published.get(acid.label, {})) for acid in acids], _LEAST_SHARE)
    for _ in range(_SCALINGS):
        table /= table.sum(axis=0)
        table *= 3 * (moles / table.sum(axis=1))[:, None]
    return [dict(zip(acids, position.tolist(), strict=True)) for position in table.T]


def _shares(row: Mapping[str, str]) -> Array:
    """Return an acid's shares. Empty cells share the rest equally."""
    shares = np.array([float(row.get(f"percent_at_sn{place}") or "nan") for place in (1, 2, 3)])
    return np.where(np.isnan(shares), (100 - np.nansum(shares)) / max(1, np.isnan(shares).sum()), shares)


def vegetable_rule(acids: AcidMoles) -> list[AcidMoles]:
    """Return the acids of each position. Those that avoid sn-2 have a small share of it, or all that is left over."""
    moles = np.array(list(acids.values())) / sum(acids.values())
    avoids = np.array([acid.carbons >= (20 if acid.geometry else 16) for acid in acids])
    avoiding, others = moles[avoids].sum(), moles[~avoids].sum()
    of_sn2 = max(min(shipped_mixing()["sn2_share"]["value"], avoiding), 1 - 3 * others)
    middle = moles * np.where(avoids, of_sn2 / (avoiding or 1), (1 - of_sn2) / (others or 1))
    outer = dict(zip(acids, np.maximum(3 * moles - middle, 0) / 2, strict=True))
    return [outer, dict(zip(acids, middle, strict=True)), outer]


def lauric_rule(at_random: Mixture, constants: Mapping[str, float]) -> Mixture:
    """Return the fat with each TAG's random share weighted by the rule, and then scaled to the same acids again."""
    chains, wanted = at_random.chains, np.array(list(at_random.acid_moles.values()))
    first, middle, last = (np.clip(chains.carbons, 6, 20) - 13) / 4
    is_lauric = (chains.carbons[1] == 12) & (chains.double_bonds[1] == 0)
    likeness = first * middle + middle * last + first * last
    moles = at_random.moles * np.exp(constants["like_lengths"] * likeness + constants["lauric_middle"] * is_lauric)
    for _ in range(_SCALINGS):
        lack = 3 * wanted / np.bincount(chains.acid_index.ravel(), np.tile(moles, 3))
        moles = moles * np.cbrt(lack)[chains.acid_index].prod(axis=0)
        if np.abs(lack - 1).max() < 1e-10:
            break
    return replace(at_random, moles=moles / moles.sum())


def _by_position(name: str, moles: Mapping[str, AcidMoles], notes: list[str]) -> list[AcidMoles]:
    if moles.keys() >= {"sn1", "sn2", "sn3"}:
        notes.append("Each position is filled at random from its own acids.")
        return [moles["sn1"], moles["sn2"], moles["sn3"]]
    if moles.keys() in ({"sn2", "sn13"}, {"sn2", "all"}, {"sn2", "sn13", "all"}):
        notes.append(
            "The acids of sn-2 are combined at random with those of the outer positions (1,3-random 2-random)."
        )
        outer = moles.get("sn13") or _outer_acids(name, moles["all"], moles["sn2"], notes)
        return [outer, moles["sn2"], outer]
    raise InputError(
        f"{quoted(name)} has amounts for {' and '.join(moles) or 'nothing'}. Give all; all and sn2; sn13 and sn2; "
        "or sn1, sn2 and sn3."
    )


def _outer_acids(name: str, overall: AcidMoles, middle: AcidMoles, notes: list[str]) -> dict[FattyAcid, float]:
    outer = {acid: (3 * overall.get(acid, 0) - middle.get(acid, 0)) / 2 for acid in {**overall, **middle}}
    for acid, share in outer.items():
        if share < -0.01:
            raise InputError(
                f"{quoted(name)} has more {acid.label} at sn-2 than its overall amount allows. Check both."
            )
        if share < -1e-9:
            notes.append(f"{acid.label} came out just below zero at sn-1,3, and was set to zero there.")
    return {acid: share for acid, share in outer.items() if share > 0}
