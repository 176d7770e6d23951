from tests.synthetic import acids
from tpc_core import predict
from tpc_core.chemistry.notation import read_tag
from tpc_core.models import surveys
from tpc_core.models.registry import get_model

P, S, OLEIC = acids("16:0 18:0 18:1")


def test_grid_fixes_one_position():
    assert [tag.code("tpc") for tag in surveys.grid([P, S], 1, OLEIC)] == ["POP", "POS", "SOP", "SOS"]


def test_melting_between():
    found = surveys.melting_between([P, OLEIC], get_model("best"), "tpc", "beta", 30, 37.5)
    assert list(found["code"]) == ["PPO", "POP"]


def test_order_check_agrees_with_the_flag():
    checked = surveys.order_check([P, OLEIC], get_model("tpc-a"), "tpc").set_index("code")
    assert (checked["broken"]["POP"], checked["broken"]["PPP"]) == (True, False)
    assert checked["upper_gap"]["POP"] == predict("POP", "tpc-a")["tm_c"].diff()[2]


def test_homologues_keep_the_unsaturated_chain():
    assert [tag.code("tpc") for tag in surveys.homologues(read_tag("POP").tags[0])][3:6] == ["MOM", "POP", "SOS"]
    assert surveys.homologues(read_tag("tributyrin").tags[0])[0].name == "tributyrin"
