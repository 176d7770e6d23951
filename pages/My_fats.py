from tpc_core.ui import choices
from tpc_core.ui.fats.adding import show_adding
from tpc_core.ui.fats.changing import show_changing, show_making
from tpc_core.ui.fats.fractions import show_fractionation
from tpc_core.ui.fats.own_table import show_own
from tpc_core.ui.fats.shelf import open_shelf
from tpc_core.ui.frame import refusals, start_page

ACTIONS = {
    "Add fats": show_adding,
    "Blend or process": show_making,
    "Fractionate": show_fractionation,
    "Change or remove": show_changing,
}

start_page("My fats", "Bring your own fats, make new ones from them, and find them here again tomorrow.")
shelf = open_shelf()
with refusals():
    show_own(shelf)
    action = choices.buttons("What to do", {name: name for name in ACTIONS}, "own_action", label_visibility="collapsed")
    ACTIONS[action](shelf)
