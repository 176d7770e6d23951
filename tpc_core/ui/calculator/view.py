"""All that the user has chosen on the calculator, and its edits."""

from contextlib import suppress
from typing import Self

from tpc_core.api.defaults import DEFAULT_MODELS
from tpc_core.chemistry.notation import Interpretation, read_tag
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.ui.settings import OPTIONS, SETTINGS
from tpc_core.ui.state.links import NAMES, OF_EVERY_PAGE, TEXT, Link, Linked, linked, one_of
from tpc_core.ui.typed import TEMPERATURE, Range, Temperature

PLOTS = {
    "forms": "Melting",
    "enthalpy": "Enthalpy",
    "gibbs": "Gibbs energy",
    "series": "Chain length",
    "crystal": "Crystal",
    "solubility": "In oil",
}
SHARE = Range(0.001, 100)  # % by mass
SERIES = {"melting": "Melting point", "enthalpy": "Enthalpy", "entropy": "Entropy"}


class View(Linked, frozen=True):
    PARTS = {
        "form": one_of(["stable", *FORM_SYMBOLS, "all"]),
        "plot": one_of(PLOTS),
        "series": one_of(SERIES),
        "models": NAMES,
        "gibbs": TEXT,
        "working": TEXT,
        "share": TEXT,
        "held_at": TEMPERATURE,
    }

    acids: tuple[str, ...] = ("16:0", "18:1", "16:0")  # in the pickers; empty where none is picked
    typed: str = ""  # where there is a text, it says which TAG is meant
    letters: str | None = None  # the alphabet that the text is read in
    isomer: int = 0
    doubt: str = ""  # why a link gave no TAG
    form: str = "stable"
    models: tuple[str, ...] = ()  # beside the default ones
    plot: str = "forms"
    series: str = "melting"
    gibbs: str = ""  # the model of that plot and of the solubility; empty for the first one
    working: str = ""  # the model whose working is shown
    share: str = "10"  # % of a solution in oil
    held_at: Temperature = Temperature("20")

    def reading(self) -> Interpretation | None:
        """Return what was picked or typed. A refusal is raised: no other molecule may stand in for this one."""
        if self.doubt:
            raise InputError(self.doubt)
        if self.typed.strip():
            return read_tag(self.typed, self.letters)
        return read_tag("/".join(self.acids)) if all(self.acids) else None

    @property
    def tag(self) -> Triglyceride | None:
        with suppress(InputError):
            if reading := self.reading():
                return reading.tags[min(self.isomer, len(reading.tags) - 1)]
        return None

    def with_acid(self, position: int, acid: str | None) -> Self:
        acids = (*self.acids[:position], acid or "", *self.acids[position + 1 :])
        return self.changed(acids=acids, typed="", isomer=0, doubt="")

    def with_text(self, text: str) -> Self:
        """Return the view of a typed TAG. An emptied box leaves the molecule as it is."""
        return self.changed(typed=text[:1000], isomer=0, doubt="")._with_its_acids()

    def with_isomer(self, isomer: int) -> Self:
        return self.changed(isomer=isomer)._with_its_acids()

    def with_example(self, name: str | None) -> Self:
        return self.changed(letters=None).with_text(name).changed(typed="", letters=self.letters) if name else self

    def with_letters(self, letters: str | None) -> Self:
        """Return the view in another alphabet. That rereads a code which it can spell. Otherwise the molecule stays."""
        reread = self.changed(letters=letters)._with_its_acids()
        return self.changed(letters=letters, typed="", isomer=0) if self.tag and not reread.tag else reread

    def _with_its_acids(self) -> Self:
        if not self.typed.strip() and not self.doubt:
            return self
        return self.changed(acids=tuple(acid.label for acid in tag) if (tag := self.tag) else ("", "", ""))

    def link(self) -> Link:
        """Return its link. The TAG goes in numbers, unless its letters have a warning that a reload must keep."""
        reading = self.reading() if (tag := self.tag) else None
        is_unclear = reading and reading.caution and len(reading.tags) == 1
        return {"tag": tag.label if tag and not is_unclear else self.typed} | super().link()

    def opened(self, link: Link) -> tuple[Self, list[str]]:
        letters, text = link.get("letters", "auto"), link.get("tag", "").strip()
        view = type(self)(letters=None if letters == "auto" else letters)
        view, problems = Linked.opened(view, {name: link[name] for name in link if name != "tag"})
        if text and letters in OPTIONS["letters"]:
            return view.with_text(text), problems
        if "tag" in link or any(name not in (*self.PARTS, *OF_EVERY_PAGE) for name in link):
            return view.doubted("This link does not say clearly which triglyceride it means."), problems
        return view, problems

    def doubted(self, cause: str) -> Self:
        return self.changed(acids=("", "", ""), typed="", doubt=f"{cause} Pick or type one.")


VIEW = linked("Calculator", View)


def link_to(model: str, form: str) -> Link:
    """Return all of a link but its TAG, for another page to send the user here with the same choices."""
    view = View(form=form, models=() if model in DEFAULT_MODELS else (model,))
    return Linked.link(view) | SETTINGS.value.link()
