"""The built-in fats, the vegetable rule, and the figures of a specification sheet."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.synthetic import acids
from tpc_core import InputError, blend, read_fats
from tpc_core.fats.indices import CLASSES
from tpc_core.fats.placement import vegetable_rule
from tpc_core.library.fats import LIBRARY
from tpc_core.library.measurements import citations

FATS = read_fats()
RELEASED = """palm_oil palm_olein_randomised palm_stearin_hydrogenated palm_kernel_oil palm_kernel_oil_hydrogenated
coconut_oil soybean_oil cocoa_butter cocoa_butter_tags""".split()  # noqa: SIM905
TOTALS = b"acid,percent\n16:0,26\n18:0,36\n18:1,35\n18:2,3"


def test_the_released_names_stay_and_each_fat_has_a_source():
    assert set(RELEASED) < set(FATS) and all(listing.source in citations() for listing in LIBRARY.values())
    for name in ("lard", "beef_tallow", "milk_fat"):
        assert "not known" in " ".join(FATS[name].notes)


def test_the_vegetable_rule_makes_a_cocoa_butter_and_the_default_stays_random():
    default, vegetable = (read_fats(TOTALS, placement=choice)["my fat"] for choice in (None, "vegetable"))
    assert default.indices()["SSU"] == pytest.approx(2 * default.indices()["SUS"])
    assert vegetable.indices()["SUS"] > 10 * vegetable.indices()["SSU"]
    assert vegetable.acid_moles == pytest.approx(default.acid_moles)


@settings(max_examples=60)
@given(
    st.dictionaries(st.sampled_from(acids("8:0 12:0 16:0 18:0 22:0 18:1 18:2 22:1")), st.floats(1e-6, 1), min_size=1)
)
def test_the_rule_keeps_the_totals(amounts):
    outer, middle, _ = vegetable_rule(amounts)
    assert (sum(outer.values()), sum(middle.values())) == pytest.approx((1, 1))
    for acid, amount in amounts.items():
        assert (2 * outer[acid] + middle[acid]) / 3 == pytest.approx(amount / sum(amounts.values()))


def test_known_positions_are_not_overruled():
    assert read_fats(placement="vegetable")["palm_oil"].indices() == pytest.approx(FATS["palm_oil"].indices())
    with pytest.raises(InputError, match="random, vegetable"):
        read_fats(TOTALS, placement="animal")


def test_indices_of_pure_tags_follow_from_their_formulas():
    triolein, elaidic = read_fats(b"TAG,a,b\nOOO,100,0\n16:0/18:1t/16:0,0,100").values()
    # C57H104O6 is 885.4 g/mol. It takes up 3 I2 of 253.8 g/mol, and 3 KOH of 56.1 g/mol.
    assert triolein.indices()["iodine_value"] == pytest.approx(100 * 3 * 253.8 / 885.4, abs=0.05)
    assert triolein.indices()["saponification_value"] == pytest.approx(1000 * 3 * 56.1 / 885.4, abs=0.1)
    found = elaidic.indices()
    assert (found["SUS"], found["trans_percent"] + found["saturated_percent"]) == pytest.approx((100, 100))


def test_indices_blend_by_mass_and_survive_interesterifying():
    hard, oil = FATS["palm_stearin"].indices(), FATS["canola_oil"].indices()
    mixed = blend([FATS["palm_stearin"], FATS["canola_oil"]], [1, 3])
    assert sum(mixed.indices()[name] for name in CLASSES) == pytest.approx(100)
    for name in ("iodine_value", "saponification_value"):
        assert mixed.interesterified().indices()[name] == pytest.approx((hard[name] + 3 * oil[name]) / 4)


@pytest.mark.parametrize("shares", [[1], [1, -1], [0, 0], "30,70", [1, float("nan")], {"lard": 1, "milk_fat": 2}])
def test_bad_shares_are_refused(shares):
    with pytest.raises(InputError):
        blend([FATS["lard"], FATS["milk_fat"]], shares)
