"""New values for a shelf. They change only the fields that they fill, and nothing is lost unless the user agrees."""

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from tpc_core.errors import quoted
from tpc_core.fats.definition import Analysis, Curve, Definition, rebuilt
from tpc_core.fats.forms import USUAL
from tpc_core.fats.placement import kind_of
from tpc_core.fats.product import OWN, Product, Share, Shelf
from tpc_core.fats.shelf import free_name, made_from_it, new_id, replaced
from tpc_core.fats.words import given_values, made_of, points_in_words, record_in_words
from tpc_core.text import counted, words

Record = TypeVar("Record", Definition, Product)


class Change(NamedTuple):
    name: str
    field: str
    before: str
    after: str
    is_loss: bool = False  # it is then made only if the user agrees


def twins_of(fats: Mapping[str, str], own: Sequence[Definition]) -> dict[str, Definition]:
    """Return the user's fat for each name that has one. It has the id given with that name, or else that name."""
    by_id = {fat.id: fat for fat in own if fat.id}
    twins = {name: by_id.pop(identity) for name, identity in fats.items() if identity in by_id}
    spellings: list[Callable[[str], str]] = [str, lambda name: re.sub(r"[\s_]", "", name.casefold())]
    for plain in spellings:
        taken = set(twins.values())
        free = {plain(fat.name): fat for fat in own if fat not in taken}
        twins |= {name: free.pop(plain(name)) for name in fats if name not in twins and plain(name) in free}
    return twins


def near_matches(names: Iterable[str], own: Sequence[Definition]) -> dict[str, Definition]:
    """Return the fat that each name may mean. Another number is another fat."""
    by_numbers: dict[tuple[str, ...], dict[str, Definition]] = {}
    for fat in own:
        by_numbers.setdefault(tuple(re.findall("[0-9]+", fat.name)), {})[_bare(fat.name)] = fat
    alike = ((name, by_numbers.get(tuple(re.findall("[0-9]+", name)), {})) for name in names)
    return {name: fats[near] for name, fats in alike for near in get_close_matches(_bare(name), list(fats), 1, 0.85)}


def _bare(name: str) -> str:
    return "".join(sorted(set(words(name).split()) - {"oil", "fat"}))


def joined(
    shelf: Shelf,
    more: Shelf,
    twins: Mapping[str, Definition],
    agreed: Container[Change] = (),
    same_lot: Mapping[str, bool] = {},
) -> tuple[Shelf, list[Change]]:
    """Return the shelf with more on it, and what changes. `twins` has the fats to patch, by their names in `more`."""
    arriving, names, ids = set(more.fats), {fat.name for fat in shelf.fats}, {"", *(fat.id for fat in shelf.fats)}
    taken, patches, new, changes = names | {fat.name for fat in arriving}, {}, [], list[Change]()

    def place(given: Definition, fat: Definition) -> Definition:
        if given not in arriving:
            return fat
        if old := twins.get(given.name):
            changed, found = patched(old, fat, agreed)
            patches[old] = changed.after(old, same_lot.get(old.id, fat.is_better_for(old) or None))
            changes.extend(found)
            return patches[old]
        name = free_name(fat.name, taken) if fat.name in names else fat.name
        new.append(fat.changed(name=name, id=new_id() if fat.id in ids else fat.id))
        taken.add(name)
        ids.add(new[-1].id)
        changes.append(Change(name, "New fat", "", fat.description))
        return new[-1]

    homes = dict(zip((fat.id or fat.name for fat in more.fats), rebuilt(more.fats, place), strict=True))
    shelf, more = up_to_date(shelf), _following(more, homes)
    trials = _with_records(shelf.trials, more.trials, "trial", agreed, changes)
    products = _with_records(shelf.products, more.products, "product", agreed, changes)
    return Shelf(replaced([*shelf.fats, *new], patches), trials, products), changes


def patched(old: Definition, new: Definition, agreed: Container[Change]) -> tuple[Definition, list[Change]]:
    """Return the old fat with what `new` says of it, and what changes."""
    fat, losses = old, []

    def may_lose(field: str, before: str, after: str) -> bool:
        losses.append(Change(old.name, field, before, after, is_loss=True))
        return losses[-1] in agreed

    if new.recipe != old.recipe or _placement(new) != _placement(old):
        is_like_for_like = new.is_specified if old.is_specified else bool(_placement(old) and _placement(new))
        if is_like_for_like or may_lose("Made from", made_of(old), made_of(new)):
            fat = fat.changed(
                **{name: getattr(new, name) for name in ("origin", "made_from", "then", "notes", "warnings")}
            )
    if new.price is not None and new.price != old.price and not (new.priced_by_parents and old.priced_by_parents):
        fat = fat.changed(price=new.price, priced_by_parents=new.priced_by_parents)
    points, form = new.curve.points if new.curve else (), new.named_form or old.named_form
    others = tuple(each for each in old.curve.points if each[0] not in dict(points)) if old.curve else ()
    is_other_form = bool(points) and old.named_form not in ("", form)
    if others and (is_other_form or (made_of(fat) != made_of(old) and fat.recipe != old.recipe)):
        if may_lose("Measured SFC", points_in_words(others), "none"):
            others = ()
        elif is_other_form:  # points of two forms make no curve
            points, others, form = (), old.curve.points if old.curve else (), old.named_form
    curve = Curve(tuple(sorted(others + points)), form or USUAL) if others or points else None
    is_same_curve = curve and old.curve and (sorted(old.curve.points), old.named_form) == (list(curve.points), form)
    fat = fat.changed(
        curve=old.curve if is_same_curve else curve, polymorph=fat.polymorph if form == old.named_form else form
    )
    shown = {"Made from", "Iodine value"} if any(each.field == "Made from" for each in losses) else set()
    return fat, [
        *losses,
        *(each for each in differences(old, fat) if each.field not in shown and (each.after != "none" or not losses)),
    ]


def _placement(fat: Definition) -> str:
    return kind_of(fat.origin) if isinstance(fat.origin, Analysis) else ""


def differences(old: Definition, new: Definition) -> list[Change]:
    before, after = given_values(old), given_values(new)
    fields = [field for field in before | after if before.get(field) != after.get(field)]
    return [Change(old.name, field, before.get(field, "none"), after.get(field, "none")) for field in fields]


def _with_records(
    kept: Sequence[Record], more: Sequence[Record], noun: str, agreed: Container[Change], changes: list[Change]
) -> list[Record]:
    """Return the trials or the products of both. Another version of one takes its place only if the user agrees."""
    records, known = list(kept), {(each.name, record_in_words(each)) for each in kept}
    others = {(each.name, record_in_words(each)) for each in more}
    places = {each.name: place for place, each in enumerate(kept) if (each.name, record_in_words(each)) not in others}
    for record in (each for each in more if (each.name, record_in_words(each)) not in known):
        if (place := places.pop(record.name, None)) is None:
            changes.append(Change(record.name, f"New {noun}", "", record_in_words(record)))
            records.append(record)
        else:
            before, after = record_in_words(kept[place]), record_in_words(record)
            changes.append(Change(record.name, f"The {noun}", before, after, is_loss=True))
            records[place] = record if changes[-1] in agreed else kept[place]
    return records


def up_to_date(shelf: Shelf) -> Shelf:
    shelf = shelf._replace(trials=afresh(shelf.trials, shelf.fats))
    return _following(shelf, {fat.id: fat for fat in shelf.fats if fat.id})


def bare(fats: Sequence[Definition]) -> list[Definition]:
    """Return the fats without what does not bear on their melting."""
    return rebuilt(fats, lambda _, fat: fat.changed(price=None, priced_by_parents=False, notes=(), warnings=()))


def afresh(trials: Sequence[Definition], fats: Sequence[Definition]) -> list[Definition]:
    """Return the trials, with each of these fats in the place of a copy whose lot it describes better."""
    today = {fat.id or fat.name: fat for fat in fats if fat.curve or fat.describes}

    def better(old: Definition, copy: Definition) -> Definition:
        fat = today.get(old.id or old.name)
        return bare([fat])[0] if fat and old not in own and fat.is_better_for(old) else copy

    own = set(trials)
    return rebuilt(trials, better)


def _following(shelf: Shelf, homes: Mapping[str, Definition]) -> Shelf:
    """Return the shelf, whose records have the name and id of each fat's home. `homes` go by id, or else by name."""

    def moved(_: Definition, fat: Definition) -> Definition:
        home = homes.get(fat.id or fat.name)
        return fat.changed(name=home.name, id=home.id) if home and (fat.id or fat.origin == home.origin) else fat

    def share_of(share: Share) -> Share:
        home = homes.get(share.fat.removeprefix(OWN)) if share.fat.startswith(OWN) else None
        return replace(share, fat=OWN + home.id, name=home.name) if home else share

    copies = shelf.copies
    new = dict(zip(copies, rebuilt(copies, moved), strict=True))
    trials = [trial.changed(made_from=tuple(map(new.get, trial.parents))) for trial in shelf.trials]
    products = [
        each.changed(made_from=tuple(map(new.get, each.parents)), fats=tuple(map(share_of, each.fats)))
        for each in shelf.products
    ]
    return Shelf(shelf.fats, trials, products)


def users_of(fat: Definition, shelf: Shelf) -> list[str]:
    family = [fat, *made_from_it(shelf.fats, fat)]
    products = [f"the product {quoted(each.name)}" for each in shelf.products if any(map(each.has, family))]
    trials = sum(any(part.id == fat.id for part in trial.lineage) for trial in shelf.trials)
    return [
        *products,
        *(f"the fat {quoted(each.name)}" for each in family[1:]),
        *[counted(trials, "trial")] * bool(trials),
    ]
