"""A shelf is a list of definitions, each with a name and an id of its own. These functions give a changed shelf."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from hashlib import sha256
from itertools import count
from secrets import token_hex

from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Blend, BuiltIn, Definition, Fraction, Specified, lineage_of, rebuilt
from tpc_core.text import counted

MOST_STEPS = 30
_ID_BYTES = 5
_PARTS = (
    ["name"],
    ["price", "priced_by_parents"],
    ["curve", "polymorph"],
    ["origin", "made_from", "then", "notes"],
    ["warnings"],
    ["describes"],
)


def check_shelf(shelf: Sequence[Definition]) -> None:
    check_names(shelf)
    check_steps(shelf)


def check_names(shelf: Sequence[Definition]) -> None:
    for name, times in Counter(fat.name for fat in shelf).items():
        if not isinstance(name, str) or not name.strip():
            raise InputError("A fat has no name. Give it one, as text.")
        if times > 1:
            raise InputError(f"Two of the fats are called {quoted(name)}. Give each fat a name of its own.")


def check_steps(fats: Iterable[Definition]) -> None:
    steps: dict[Definition, int] = {}
    for fat in lineage_of(fats):
        origin = fat.origin
        wanted = (
            max(1, len(origin.shares)) if isinstance(origin, Blend) else int(isinstance(origin, Fraction | Specified))
        )
        if len(fat.made_from) != wanted or (isinstance(origin, Blend) and not any(origin.shares)):
            raise InputError(f"{quoted(fat.name)} is damaged: it needs {counted(wanted, 'parent')}, with their shares.")
        steps[fat] = max((steps[parent] + 1 for parent in fat.parents), default=0)
        if steps[fat] > MOST_STEPS:
            raise InputError(f"{quoted(fat.name)} is made in more than {MOST_STEPS} steps. Make it in fewer steps.")


def numbered(name: str) -> Iterator[str]:
    """Yield the name, and then the name with (2), (3) and so on."""
    yield name
    yield from (f"{name} ({number})" for number in count(2))


def free_name(name: str, taken: Container[str]) -> str:
    return next(each for each in numbered(name) if each not in taken)


def new_id() -> str:
    return token_hex(_ID_BYTES)


def identified(shelf: Sequence[Definition], seed: bytes) -> list[Definition]:
    """Return the shelf with an id for each fat that lacks one of its own. The same seed gives the same ids."""
    ids, salt = Counter(fat.id for fat in shelf), sha256(seed).digest()
    lacking = {fat for fat in shelf if not fat.id or ids[fat.id] > 1}

    def with_id(old: Definition, fat: Definition) -> Definition:
        return fat.changed(id=sha256(salt + fat.name.encode()).digest()[:_ID_BYTES].hex()) if old in lacking else fat

    return rebuilt(shelf, with_id)


def placed(shelf: Sequence[Definition], fats: Sequence[Definition]) -> list[Definition]:
    """Return the fats as they will stand on the shelf. A taken name gets a number, unless it is that very fat's."""
    by_name, ids = {fat.name: fat for fat in shelf}, {"", *(fat.id for fat in shelf)}
    arriving, their_names = set(fats), {fat.name for fat in fats}

    def place(old: Definition, fat: Definition) -> Definition:
        if old not in arriving:
            return fat
        for name in numbered(fat.name):
            if (there := by_name.get(name)) and there == fat.changed(name=name, id=there.id):
                return there
            if not there and (name == fat.name or name not in their_names):
                break
        by_name[name] = fat.changed(name=name, id=new_id() if fat.id in ids else fat.id)
        ids.add(by_name[name].id)
        return by_name[name]

    return rebuilt(fats, place)


def added(shelf: Sequence[Definition], fats: Sequence[Definition]) -> list[Definition]:
    """Return the shelf with these fats too. No fat is replaced, and none is there twice."""
    return list(dict.fromkeys([*shelf, *placed(shelf, fats)]))


def replaced(shelf: Sequence[Definition], changes: Mapping[Definition, Definition]) -> list[Definition]:
    """Return the shelf with new fats for old ones. What is made from them follows, with its offered name and price."""
    done: dict[Definition, Definition] = {}
    places = {changes.get(fat, fat): fat for fat in shelf}  # a parent may be given as it was, or as it will be
    under_way, taken = set[Definition](), {fat.name for fat in places}

    def renewed(old: Definition) -> Definition:
        if (old := places.get(changes.get(old, old), old)) in done:
            return done[old]
        if old in under_way:
            raise InputError(f"That would be a circle: {quoted(old.name)} cannot be made from a fat made from it.")
        under_way.add(old)
        new = changes.get(old, old)
        name_follows = new in places and old.has_offered_name and new.name == old.name
        new = new.changed(made_from=tuple(map(renewed, new.parents)))
        if name_follows and not new.has_offered_name:
            new = new.changed(name=free_name(new.offered_name, taken))
            taken.add(new.name)
        done[old] = new.changed(price=new.price_of_parents) if new.priced_by_parents else new
        return done[old]

    return list(map(renewed, shelf))


def merged(base: Sequence[Definition], mine: Sequence[Definition], theirs: Sequence[Definition]) -> list[Definition]:
    """Return a shelf with the changes that two hands made to `base`. Where they clash, the fat is kept twice."""
    if list(theirs) == list(base):
        return list(mine)
    before, here, there = ({fat.id: fat for fat in shelf} for shelf in (base, mine, theirs))

    def is_same(first: Definition | None, second: Definition | None) -> bool:
        return (first and _by_ids(first)) == (second and _by_ids(second))

    kept = {key: fat for key, fat in there.items() if key in here or not is_same(fat, before.get(key))}
    others = []
    for key, fat in here.items():
        if is_same(fat, before.get(key)) or is_same(fat, there.get(key)):
            continue
        both = fat if is_same(there.get(key), before.get(key)) else _with_both(before.get(key), fat, there.get(key))
        if both and all(other.name != both.name or other.id == key for other in kept.values()):
            kept[key] = both
        else:
            others.append(fat)
    shelf = added(list(kept.values()), others)
    outdated = {fat for fat in (*base, *mine, *theirs) if fat.id in kept} - set(shelf)
    try:
        return replaced(shelf, {fat: kept[fat.id] for fat in outdated})
    except InputError:  # together the changes make a circle, so each fat stays with the parents that it had
        return shelf


def _with_both(base: Definition | None, mine: Definition, theirs: Definition | None) -> Definition | None:
    """Return a fat with the changes of two hands, unless both changed the same part of it."""
    if not base or not theirs:
        return None
    fats = [_by_ids(fat) for fat in (base, mine, theirs)]
    for part in _PARTS:
        before, here, there = ([getattr(fat, field) for field in part] for fat in fats)
        if here != before and there not in (before, here):
            return None
        theirs = theirs.changed(**{field: getattr(mine, field) for field in part if here != before})
    return theirs


def _by_ids(fat: Definition) -> Definition:
    """Return the fat without what it only takes from its parents."""
    name, price = "" if fat.has_offered_name else fat.name, None if fat.priced_by_parents else fat.price
    return fat.changed(name=name, price=price, made_from=tuple(parent.id or parent for parent in fat.parents))


def made_from_it(shelf: Sequence[Definition], parent: Definition) -> list[Definition]:
    family = {parent}
    for fat in lineage_of(shelf):
        if not family.isdisjoint(fat.parents):
            family.add(fat)
    return [fat for fat in shelf if fat in family and fat != parent]


def old_copies(
    shelf: Sequence[Definition], lab: Sequence[Definition], with_curves: Container[str] = ()
) -> dict[Definition, Definition]:
    """Return each ancestor that is an old copy of a fat on the shelf or the lab's, with that fat as it is today.

    So is a built-in fat that does not follow its curve, if its name is among those `with_curves`.
    """
    current = [*lab, *shelf]
    by_id, by_name, standing = {fat.id: fat for fat in current}, {fat.name: fat for fat in current}, lineage_of(lab)
    known, found = {*standing, *shelf}, {}
    for copy in lineage_of(shelf):
        if copy in known:
            continue
        if isinstance(origin := copy.origin, BuiltIn) and not copy.id:
            if origin == BuiltIn(origin.fat) and origin.fat in with_curves and not copy.curve:
                found[copy] = copy.changed(origin=BuiltIn(origin.fat, matched=True))
        elif today := by_id.get(copy.id) or by_name.get(copy.name):
            then, now = rebuilt([copy, today], lambda _, fat: fat.changed(id=""))
            if then.changed(name=now.name) != now and copy not in today.lineage:
                found[copy] = today
    return found
