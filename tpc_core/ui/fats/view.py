"""All that the user has chosen on the Fats page, its edits and its link."""

from collections.abc import Mapping, Sequence
from typing import Self

from tpc_core.api.brief import MOST_FATS
from tpc_core.api.lab import LAB
from tpc_core.errors import InputError, quoted
from tpc_core.fats.forms import USUAL
from tpc_core.fats.product import OWN
from tpc_core.library.fats import LIBRARY, OLD_NAMES
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.ui.fats.reaction import LINK_PARTS
from tpc_core.ui.state.links import SWITCH, TEXT, Link, Linked, joined, linked, names_in, one_of
from tpc_core.ui.typed import TEMPERATURE, Range, Temperature, as_text

VIEWS = {"curves": "Melting curves", "heat": "Heat of melting", "ratios": "Two fats in all ratios"}
TABLES = {"sfc": "Solid fat", "indices": "Iodine value and TAG classes", "tags": "TAGs", "notes": "Sources and notes"}
FIRST_PAIR, FIRST_PARTS, PARTS_OF_FAT = ("palm_oil", "palm_kernel_oil"), "50", Range(0, 1e6)


def read_parts(texts: Mapping[str, str], labels: Mapping[str, str]) -> list[float]:
    """Return the parts of each of the fats that have these labels."""
    parts = [PARTS_OF_FAT.need(texts.get(key, FIRST_PARTS), f"Parts of {label}") for key, label in labels.items()]
    if not any(parts):
        raise InputError("A blend needs some parts of at least one fat.")
    return parts


class View(Linked, frozen=True):
    PARTS = {
        "view": one_of(VIEWS),
        "form": one_of([USUAL, *FORM_SYMBOLS, "all"]),
        "match": SWITCH,
        "hydrogenate": SWITCH,
        **LINK_PARTS,
        "table": one_of(TABLES),
        "tags_of": TEXT,
        "solid_at": TEMPERATURE,
    }

    view: str = "curves"
    fats: tuple[str, ...] = ("palm_oil",)  # by their keys
    blend: bool = False
    parts: dict[str, str] = {}
    form: str = USUAL
    match: bool = True
    hydrogenate: bool = False
    interesterify: bool = False
    method: str = "random"
    conversion: str = "100"
    first: str = FIRST_PAIR[0]  # a fat's key, or a TAG
    second: str = FIRST_PAIR[1]
    agreed: tuple[str, ...] = ()  # the pair and the fats, when the one last followed the other
    table: str = "sfc"
    tags_of: str = ""  # the number of the fat whose TAGs are listed; empty for the last
    solid_at: Temperature = Temperature("20")

    @property
    def is_blend(self) -> bool:
        return self.blend and len(self.fats) > 1

    def with_view(self, view: str) -> Self:
        """Return another view of the same fats: the pair follows the chosen fats, and they follow the pair."""
        new = self.changed(view=view)
        if "ratios" not in (view, self.view) or self.agreed == (self.first, self.second, *self.fats):
            return new
        if view == "ratios":
            first, second, *_ = dict.fromkeys([*self.fats, self.second, self.first, *FIRST_PAIR])
            new = new.changed(first=first, second=second)
        elif fats := tuple(dict.fromkeys(filter(_is_fat, (self.first, self.second)))):
            new = new.changed(fats=fats)
        return new.changed(agreed=(new.first, new.second, *new.fats))

    def showing(self, fats: Sequence[str]) -> Self:
        """Return the view of fats that were just made, which are not to be blended or processed again."""
        view = "curves" if self.view == "ratios" else self.view
        plain = {"blend": False, "hydrogenate": False, "interesterify": False, "tags_of": ""}
        return self.changed(view=view, fats=tuple(fats[:MOST_FATS]), **plain)

    def link(self) -> Link:
        if self.view == "ratios":
            return super().link() | {"first": self.first, "second": self.second}
        link = super().link() | {"fats": joined(self.fats)}
        if self.is_blend:
            link["parts"] = joined([_in_link(self.parts.get(fat, FIRST_PARTS)) for fat in self.fats])
        return link

    def opened(self, link: Link) -> tuple[Self, list[str]]:
        usual = {name: link[name] for name in link if name not in ("fats", "parts", "first", "second")}
        view, problems = Linked.opened(type(self)(), usual)
        fats = names_in(link["fats"]) if "fats" in link else view.fats
        first, second, *_ = dict.fromkeys([*filter(_is_fat, fats if "fats" in link else ()), *FIRST_PAIR])
        view = view.changed(first=_offered(link.get("first", first)), second=_offered(link.get("second", second)))
        try:
            return view._with_linked_fats(fats, link.get("parts")), problems
        except InputError as error:  # no other fat or blend may stand in for the one asked for
            return view.changed(fats=()), [*problems, str(error)]

    def _with_linked_fats(self, fats: Sequence[str], parts: str | None) -> Self:
        if unknown := [name for name in fats if not _is_fat(name)]:
            raise InputError(f"The link names {quoted(unknown[0])}, which is not a built-in fat.")
        if len(set(fats)) < len(fats) or len(fats) > MOST_FATS:
            raise InputError(f"A link can name up to {MOST_FATS} fats, and each of them only once.")
        totals = dict.fromkeys(map(_offered, fats), 0.0)  # two old names may be one fat now
        if parts is None:
            return self.changed(fats=tuple(totals))
        try:
            for fat, text in zip(fats, parts.split(","), strict=True):
                totals[_offered(fat)] += PARTS_OF_FAT.need(as_text(float(text)), "")
        except ValueError:
            raise InputError("The link must give a number of parts for each of its fats, as in parts=30,70.") from None
        return self.changed(fats=tuple(totals), blend=True, parts={fat: as_text(each) for fat, each in totals.items()})


def _in_link(parts: str) -> str:
    return f"{PARTS_OF_FAT.need(parts, ''):.15g}" if parts.strip() and PARTS_OF_FAT.takes(parts) else "?"


def _is_fat(key: str) -> bool:
    return _offered(key) in LIBRARY or key.startswith((OWN, LAB))


def _offered(name: str) -> str:
    """Return the name that the page offers, where a built-in fat also has an older one."""
    return OLD_NAMES.get(name, name)


VIEW = linked("Fats", View)
