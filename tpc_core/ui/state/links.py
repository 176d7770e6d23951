"""Views that can be written as a link, and opened from one."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias, TypeVar
from urllib.parse import unquote

from tpc_core.errors import InputError, quoted
from tpc_core.ui.state.values import Place, Value, kept

Link: TypeAlias = dict[str, str]
OF_EVERY_PAGE = ("temperature", "enthalpy", "pairs", "letters")  # these parts of a link are the settings


class Part(NamedTuple):
    """How one field stands in a link. `read` raises an InputError that says what the text is not."""

    read: Callable[[str], Any] = str
    write: Callable[[Any], str] = str


def one_of(options: Collection[str]) -> Part:
    def read(text: str) -> str:
        if text not in options:
            raise InputError(f"is not one of {', '.join(options)}")
        return text

    return Part(read)


def names_in(text: str) -> tuple[str, ...]:
    return tuple(map(unquote, filter(None, text.split(","))))


def joined(names: Collection[str]) -> str:
    return ",".join(name.replace("%", "%25").replace(",", "%2C") for name in names)


TEXT, NAMES = Part(), Part(lambda text: tuple(dict.fromkeys(names_in(text))), joined)
SWITCH = Part(lambda text: one_of(("0", "1")).read(text) == "1", lambda is_on: str(int(is_on)))


class Linked(Value, frozen=True):
    """A page's view. `PARTS` names the fields that its link holds."""

    PARTS: ClassVar[Mapping[str, Part]] = {}

    def link(self) -> Link:
        """Return its link, without the parts that are as usual."""
        usual = type(self)()
        changed = (name for name in self.PARTS if getattr(self, name) != getattr(usual, name))
        return {name: self.PARTS[name].write(getattr(self, name)) for name in changed}

    def opened(self, link: Link) -> tuple[Self, list[str]]:
        """Return the view that a link asks for, and a sentence for each part of it that could not be used."""
        usual, fields, problems = type(self)(), {}, []
        for name, part in self.PARTS.items():
            try:
                fields[name] = part.read(link[name]) if name in link else getattr(usual, name)
            except InputError as error:
                fields[name] = getattr(usual, name)
                problems.append(f"In the link, {name} {quoted(link[name])} {error}. It was ignored.")
        if strange := [quoted(name) for name in link if name not in (*self.PARTS, *OF_EVERY_PAGE)]:
            problems.append(f"This page does not know these parts of the link: {', '.join(strange[:3])}.")
        return self.changed(**fields), problems


View = TypeVar("View", bound=Linked)


def last_link(page: str) -> Place[Link]:
    """Return the place of a page's link. The top bar leads there, without having to load that page's code."""
    return kept(f"link to {page}", dict)


def linked(page: str, kind: type[View]) -> Place[View]:
    """Return the place of a page's view."""
    place = kept(page, kind)

    def set_view(view: View) -> None:
        place.set(view)
        last_link(page).set({} if view.link() == kind().link() else view.link())

    return Place(page, place.get, set_view)
