"""All that the user has entered on My fats, and not saved yet."""

from tpc_core.fats.forms import USUAL
from tpc_core.fats.fractionation import USUAL_CAKE
from tpc_core.ui.fats.draft import Draft
from tpc_core.ui.state.values import Place, Value, kept
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.typed import as_text


class Answers(Value, frozen=True):
    """The user's answers about the fats of a table. Each dictionary goes by the names in that table."""

    names: dict[str, str] = {}
    kinds: dict[str, str] = {}
    parents: dict[str, str | None] = {}
    curves: dict[str, str | None] = {}  # the fat that each curve was measured on
    kind_of_all: str | None = None
    form: str = USUAL
    is_same: dict[str, bool | None] = {}  # as the fat whose name is nearly the same
    agreed: dict[str, bool] = {}  # to each loss
    same_lot: dict[str, bool] = {}  # by the fats' ids
    updates: bool = True  # the fats that have these names already


class Split(Value, frozen=True):
    fat: str = "palm_oil"
    celsius: str = "24"
    cake: str = as_text(USUAL_CAKE)
    form: str = USUAL


class MyFatsView(Value, frozen=True):
    action: str = "Add fats"
    answers: Answers = Answers()
    blend: Draft = Draft()
    split: Split = Split()
    chosen: str | None = None  # the id of the fat to change
    drafts: dict[str, Draft] = {}  # by the fats' ids

    def without_draft(self, fat: str) -> "MyFatsView":
        return self.changed(drafts={key: draft for key, draft in self.drafts.items() if key != fat})


MY_FATS = kept("My fats", MyFatsView)
FATS_TABLE, CURVES_TABLE = kept("fats to add", Pasted), kept("curves to add", Pasted)


def analysis_table(fat: str) -> Place[Pasted]:
    return kept(f"analysis of {fat}", Pasted)
