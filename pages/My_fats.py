from tpc_core.ui import widgets
from tpc_core.ui.fats.adding import show_adding
from tpc_core.ui.fats.changing import show_changing, show_making
from tpc_core.ui.fats.fractions import show_fractionation
from tpc_core.ui.fats.keeping import open_stock
from tpc_core.ui.fats.my_fats_view import MY_FATS
from tpc_core.ui.fats.own_table import show_own
from tpc_core.ui.fats.records import show_states
from tpc_core.ui.frame import start_page
from tpc_core.ui.text import refusals

ACTIONS = {
    "Add fats": show_adding,
    "Blend or process": show_making,
    "Fractionate": show_fractionation,
    "Change or remove": show_changing,
}

start_page("My fats", "Bring your own fats, make new ones from them, and find them here again tomorrow.")
stock = open_stock()
show_states()
with refusals():
    show_own(stock)
    names = {name: name for name in ACTIONS}
    ACTIONS[widgets.buttons("What to do", names, MY_FATS.at("action"), label_visibility="collapsed")](stock)
