"""Sequences of edits, played against simple models. None of this needs a running page."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from tpc_core import InputError, read_fats
from tpc_core.fats import shelf
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import mixed
from tpc_core.fats.shelf_file import shelf_of
from tpc_core.fats.words import analysis_as_table
from tpc_core.ui.calculator.view import View as CalculatorView
from tpc_core.ui.fats.draft import Draft, Form
from tpc_core.ui.fats.job import PRICE, Job
from tpc_core.ui.fats.stock import Stock, key_of
from tpc_core.ui.fats.view import View
from tpc_core.ui.state.stores import FATS, UNDO_STEPS, Store
from tpc_core.ui.state.values import Entry, _decoded
from tpc_core.ui.typed import PERCENT, Range, Temperature, as_text

LARD = built_in("lard")
NAMES, PARTS = st.sampled_from(["A", "B", "C", "D, 2", "=E"]), st.sampled_from(["30", "50", "7,5"])
PRICES = st.sampled_from(["", "950", "0,95", "12.5"])


def number(text):
    return float(text.replace(",", ".")) if text else None


def reloaded(value):
    return _decoded(Entry(value).stored(), type(value))


class MyFats(RuleBasedStateMachine):
    """The model is a dictionary: for each fat's id, its name, its price and the parts of its parents."""

    def __init__(self):
        super().__init__()
        self.store, self.drafts = Store(FATS), {}
        self.saved, self.unsaved, self.earlier, self.later = {}, {}, [], []

    def keep(self, items, saved):
        self.store.keep(items, "", "")
        if saved != self.saved:
            self.earlier, self.later = [*self.earlier, self.saved][-UNDO_STEPS:], []
        self.saved = saved

    def some_fat(self, data):
        return self.store.items[data.draw(st.integers(0, len(self.saved) - 1))]

    def edit(self, fat, edit):
        self.drafts[fat.id] = edit(self.drafts.get(fat.id, Draft()))
        return self.unsaved.setdefault(fat.id, {})

    @rule(name=NAMES, parts=st.tuples(PARTS, PARTS))
    def add(self, name, parts):
        if all(fat["name"] != name for fat in self.saved.values()):
            items = shelf.added(self.store.items, [mixed(name, [LARD, built_in("beef_tallow")], map(number, parts))])
            entered = {"name": name, "price": None, "lard": number(parts[0]), "beef_tallow": number(parts[1])}
            self.keep(items, self.saved | {items[-1].id: entered})

    @precondition(lambda self: self.saved)
    @rule(data=st.data(), name=NAMES)
    def type_a_name(self, data, name):
        self.edit(self.some_fat(data), lambda draft: draft.changed(name=name))["name"] = name

    @precondition(lambda self: self.saved)
    @rule(data=st.data(), price=PRICES)
    def type_a_price(self, data, price):
        self.edit(self.some_fat(data), lambda draft: draft.with_price(price))["price"] = number(price)

    @precondition(lambda self: self.saved)
    @rule(data=st.data(), parent=st.sampled_from(["lard", "beef_tallow"]), parts=PARTS)
    def type_parts(self, data, parent, parts):
        typed = self.edit(self.some_fat(data), lambda draft: draft.changed(parts=draft.parts | {parent: parts}))
        typed[parent] = number(parts)

    @precondition(lambda self: self.saved)
    @rule(data=st.data())
    def save(self, data):
        old = self.some_fat(data)
        new = Form(old, self.drafts.get(old.id, Draft()), Stock(self.store.items)).fat
        saved = self.saved | {old.id: self.saved[old.id] | self.unsaved.get(old.id, {})}
        if len({fat["name"] for fat in saved.values()}) < len(saved):
            with pytest.raises(InputError, match="Two of the fats"):
                self.store.keep(shelf.replaced(self.store.items, {old: new}), "", "")
        else:
            self.keep(shelf.replaced(self.store.items, {old: new}), saved)
            self.drafts.pop(old.id, None), self.unsaved.pop(old.id, None)

    @precondition(lambda self: self.saved)
    @rule(data=st.data())
    def remove(self, data):
        gone = self.some_fat(data).id
        others = {key: fat for key, fat in self.saved.items() if key != gone}
        self.keep([fat for fat in self.store.items if fat.id != gone], others)

    @precondition(lambda self: self.earlier)
    @rule()
    def undo(self):
        self.store.undo()
        self.later.append(self.saved)
        self.saved = self.earlier.pop()

    @precondition(lambda self: self.later)
    @rule()
    def redo(self):
        self.store.redo()
        self.earlier.append(self.saved)
        self.saved = self.later.pop()

    @rule()
    def the_browser_stores_it(self):
        self.store.hear(self.store.text)

    @rule()
    def reload(self):
        text, self.store, self.earlier, self.later = self.store.text, Store(FATS), [], []
        self.store.hear(text)
        self.drafts = {key: reloaded(draft) for key, draft in self.drafts.items()}

    @invariant()
    def the_stored_shelf_is_what_was_saved(self):
        fats = shelf_of(self.store.text.encode()) if self.store.text else []
        assert fats == list(self.store.items)
        found = [(fat.id, [fat.name, fat.price, *fat.origin.shares]) for fat in fats]
        assert found == [(key, list(fat.values())) for key, fat in self.saved.items()]


class Formulate(RuleBasedStateMachine):
    """The model has the row that each fat should show. A newer price on the shelf takes the place of a typed one."""

    def __init__(self):
        super().__init__()
        self.job, self.stock = Job(fats=()), {name: LARD.changed(name=name) for name in "ABC"}
        self.rows = dict.fromkeys("ABC", ("0", "100", ""))
        self.prices = iter(range(1, 1000))

    @property
    def chosen(self):
        return {key: self.stock[key] for key in self.job.fats}

    @rule(keys=st.lists(st.sampled_from("ABC"), unique=True))
    def choose(self, keys):
        self.job = self.job.changed(fats=tuple(keys))

    @precondition(lambda self: self.job.fats)
    @rule(data=st.data(), column=st.integers(0, 2), text=st.sampled_from(["", "2,5", "95", "x"]))
    def type_in_a_cell(self, data, column, text):
        key = data.draw(st.sampled_from(self.job.fats))
        self.rows[key] = (*self.rows[key][:column], text, *self.rows[key][column + 1 :])
        self.job = self.job.with_rows(self.chosen, tuple(self.rows[key] for key in self.job.fats))

    @rule(key=st.sampled_from("ABC"))
    def save_a_new_price_and_name(self, key):
        price = next(self.prices)
        self.stock[key] = self.stock[key].changed(price=float(price), name=f"{key} {price}")
        self.rows[key] = (*self.rows[key][:2], str(price))

    @rule()
    def reload(self):
        self.job = reloaded(self.job)

    @invariant()
    def each_fat_shows_its_own_row(self):
        assert self.job.rows(self.chosen) == tuple(self.rows[key] for key in self.job.fats)


MyFats.TestCase.settings = Formulate.TestCase.settings = settings(max_examples=60, stateful_step_count=30)
TestMyFats, TestFormulate = MyFats.TestCase, Formulate.TestCase


def with_fat(store, name):
    store.keep(shelf.added(store.items, [mixed(name, [LARD], [1])]), "", "")


@given(st.lists(st.tuples(st.integers(0, 1), st.sampled_from(["add", "write", "hear"])), max_size=14))
@settings(max_examples=100)
def test_two_tabs_lose_and_double_nothing_in_any_order_of_messages(steps):
    """A tab writes only if it has heard what the browser holds, and hears of its own write a moment later."""
    tabs, in_browser, names = [Store(FATS), Store(FATS)], "", []
    to_rest = [(tab, step) for tab in (0, 1, 0) for step in ("hear", "write", "hear")]
    for tab, step in [*steps, *to_rest]:
        if step == "add":
            names.append(f"fat {len(names)}")
            with_fat(tabs[tab], names[-1])
        elif step == "write" and tabs[tab].known == in_browser:
            in_browser = tabs[tab].text
            tabs[tab].hear(in_browser)
        else:
            tabs[tab].hear(in_browser)
    assert tabs[0].items == tabs[1].items and sorted(fat.name for fat in tabs[0].items) == sorted(names)


def test_the_echo_of_an_earlier_write_does_not_undo_a_later_change():
    store = Store(FATS)
    with_fat(store, "one")
    first = store.text
    store.keep([], "", "")
    store.hear(first)
    assert store.items == () and not store.is_stored


def test_an_undo_leaves_another_tabs_change_and_is_refused_on_a_full_shelf():
    here, there = (Store(FATS._replace(most=2)) for _ in range(2))
    with_fat(here, "one")
    here.keep([], "", "")
    with_fat(there, "two")
    here.hear(there.text)
    with_fat(there, "three")
    here.hear(there.text)
    with pytest.raises(InputError, match="up to 2"):
        here.undo()
    there.undo()
    here.hear(there.text)
    here.undo()
    assert [fat.name for fat in here.items] == ["two", "one"]


def test_a_draft_cannot_make_a_fat_from_its_own_child():
    parent = mixed("parent", [LARD], [1])
    parent, child = shelf.added([], [parent, mixed("child", [parent], [1])])
    with pytest.raises(InputError, match="Choose what it is made from"):
        _ = Form(parent, Draft(parents=(key_of(child),)), Stock([parent, child])).fat


@given(st.floats(1e-9, 1e9))
def test_a_number_is_read_back_exactly_with_either_decimal_mark(value):
    assert PRICE.read(as_text(value), "") == PRICE.read(as_text(value).replace(".", ","), "") == value


@pytest.mark.parametrize(
    ("numbers", "text", "cause"),
    [
        (PRICE, "1,250", "two meanings. Write 1250 or 1.25"),
        (PERCENT, "2,5,1", "not a number"),
        (PERCENT, "nan", "not a number"),
        (PERCENT, "101", "from 0 to 100"),
        (Range(0, 9, is_whole=True), "2,5", "a whole number"),
    ],
)
def test_a_field_says_what_it_cannot_read(numbers, text, cause):
    with pytest.raises(InputError, match=cause):
        numbers.read(text, "Field")


def test_a_temperature_stays_the_same_in_other_units():
    typed = Temperature("98,6", "F")
    assert (typed.celsius(""), typed.shown("K"), typed.shown("F")) == (37, "310.15", "98,6")


@given(
    st.builds(
        View,
        view=st.sampled_from(["curves", "heat"]),
        fats=st.lists(st.sampled_from(["lard", "palm_oil", "lab: a,b %2C"]), min_size=1, unique=True).map(tuple),
        blend=st.booleans(),
        parts=st.dictionaries(st.sampled_from(["lard", "palm_oil"]), PARTS),
        form=st.sampled_from(["usual", "beta", "all"]),
        match=st.booleans(),
        hydrogenate=st.booleans(),
    )
    | st.builds(
        CalculatorView,
        acids=st.tuples(*[st.sampled_from(["12:0", "18:1", "18:2"])] * 3),
        models=st.lists(st.sampled_from(["best", "my, fit"]), unique=True).map(tuple),
        plot=st.sampled_from(["forms", "gibbs"]),
        gibbs=st.sampled_from(["", "tpc-b"]),
    )
)
def test_a_link_opens_the_view_that_wrote_it(view):
    opened, problems = type(view)().opened(view.link())
    assert not problems and opened.link() == view.link()
    assert all(getattr(opened, name) == getattr(view, name) for name in view.PARTS)


@pytest.mark.parametrize("table", [b"TAG,x\nPOP,60\nPOS,40", b"acid,total,sn-2\n16:0,40,10\n18:1,60,90"])
def test_the_table_of_an_analysis_reads_back_as_that_analysis(table):
    (fat,) = read_fats(table).values()
    (again,) = read_fats(analysis_as_table(fat.defined.origin).encode()).values()
    assert again.composition()["mass_percent"].tolist() == pytest.approx(fat.composition()["mass_percent"], abs=1e-3)
