"""Sheets, renames, removals, undos, downloads and uploads in two tabs, played against a simple model."""

from contextlib import suppress

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from tpc_core import InputError
from tpc_core.api.reading import definitions_of
from tpc_core.fats.patching import joined, twins_of
from tpc_core.fats.product import Shelf
from tpc_core.fats.shelf import replaced
from tpc_core.fats.shelf_file import file_bytes, whole_shelf
from tpc_core.tables.specifications.apply import SheetRow
from tpc_core.ui.state.stores import FATS, Store

TABS, NAMES = st.integers(0, 1), st.sampled_from(["Tank", "Oil", "lard", "RBD Palm"])
POINTS = st.dictionaries(st.sampled_from([10.0, 20.0, 30.0]), st.sampled_from([20.0, 21.5]))


def entered(fat):
    """What the user gave for a fat, as the model has it."""
    points = dict(fat.curve.points) if fat.curve else {}
    return {"name": fat.name, "parent": fat.parents[0].recipe_name, "price": fat.price, "points": points}


class TwoTabs(RuleBasedStateMachine):
    """The model has each fat's values by its id, and for each tab the models before and after its edits."""

    def __init__(self):
        super().__init__()
        self.tabs, self.model, self.edits, self.file = [Store(FATS), Store(FATS)], {}, [[], []], None

    def keep(self, tab, fats, model):
        self.tabs[tab].keep(fats, "", "")
        self.edits[tab] += [(self.model, model)] * (model != self.model)
        self.tell(tab, model)

    def tell(self, tab, model):
        self.model, text = model, self.tabs[tab].text
        for each in self.tabs:
            each.hear(text)
        self.edits = [edits if each.done else [] for edits, each in zip(self.edits, self.tabs, strict=True)]

    def id_of(self, name):
        return next((key for key, fat in self.model.items() if fat["name"] == name), None)

    @rule(
        tab=TABS,
        name=NAMES,
        case=st.sampled_from([str, str.upper]),
        price=st.none() | st.sampled_from([1.0, 2.0]),
        points=POINTS,
        has_parent=st.booleans(),
    )
    def give_a_sheet_twice(self, tab, name, case, price, points, has_parent):
        key = self.id_of(name)
        old = self.model.get(key, {"name": name, "parent": "palm_oil", "price": None, "points": {}})
        row = SheetRow(
            case(name) if key else name, "palm oil" * (has_parent or not key), None, price, "", tuple(points.items())
        )
        for is_first in (True, False):
            own = self.tabs[tab].items
            twins = twins_of({row.name: ""}, own)
            fats, refusals = definitions_of([row], own, "usual", {}, {}, twins)
            shelf, changes = joined(Shelf(own), Shelf(fats), twins)
            assert not refusals and (is_first or not changes)
            key = key or shelf.fats[-1].id
            new = old | {"price": price or old["price"], "points": old["points"] | points}
            self.keep(tab, shelf.fats, self.model | {key: new})

    @precondition(lambda self: self.model)
    @rule(tab=TABS, data=st.data(), name=NAMES)
    def rename(self, tab, data, name):
        fat = data.draw(st.sampled_from(own := self.tabs[tab].items))
        if not self.id_of(name):
            model = self.model | {fat.id: self.model[fat.id] | {"name": name}}
            self.keep(tab, replaced(own, {fat: fat.changed(name=name)}), model)

    @precondition(lambda self: self.model)
    @rule(tab=TABS, data=st.data())
    def remove(self, tab, data):
        gone = data.draw(st.sampled_from(own := self.tabs[tab].items))
        self.keep(tab, [fat for fat in own if fat != gone], {k: fat for k, fat in self.model.items() if k != gone.id})

    @rule(tab=TABS)
    def undo(self, tab):
        """It takes back the fields that the edit changed, and no others. Or it refuses, and changes nothing."""
        if not self.edits[tab]:
            return
        before, after = self.edits[tab].pop()
        with suppress(InputError):
            self.tabs[tab].undo()
            model = dict(self.model)
            for key in (key for key in before | after if before.get(key) != after.get(key)):
                if key not in before:
                    del model[key]
                else:
                    taken_back = {
                        field: was for field, was in before[key].items() if was != after.get(key, {}).get(field, ())
                    }
                    model[key] = model.get(key, {}) | taken_back
            self.tell(tab, model)

    @rule(tab=TABS)
    def download(self, tab):
        self.file = file_bytes(Shelf(self.tabs[tab].items)), self.model

    @precondition(lambda self: self.file)
    @rule(tab=TABS)
    def upload(self, tab):
        own, more, model = self.tabs[tab].items, whole_shelf(self.file[0]), dict(self.model)
        twins = twins_of({fat.name: fat.id for fat in more.fats}, own)
        shelf, _ = joined(Shelf(own), more, twins)
        new = iter(shelf.fats[len(own) :])
        for fat in self.file[1].values():
            if twin := twins.get(fat["name"]):
                old = model[twin.id]
                model[twin.id] = old | {"price": fat["price"] or old["price"], "points": old["points"] | fat["points"]}
            else:
                added = next(new)
                assert added.name.startswith(fat["name"])
                model[added.id] = fat | {"name": added.name}
        self.keep(tab, shelf.fats, model)

    @invariant()
    def both_tabs_have_what_was_entered(self):
        for tab in self.tabs:
            assert {fat.id: entered(fat) for fat in tab.items} == self.model


TwoTabs.TestCase.settings = settings(max_examples=80, stateful_step_count=25)
TestTwoTabs = TwoTabs.TestCase
