"""The built-in fats, the vegetable rule, and the figures of a specification sheet."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.synthetic import acids
from tpc_core import InputError, blend, predict, read_fats, solid_fat_content
from tpc_core.fats.definition import BuiltIn, Definition
from tpc_core.fats.indices import CLASSES
from tpc_core.fats.making import make_fats
from tpc_core.fats.melting.heat import STEP, heat_curve
from tpc_core.fats.placement import NATURAL, natural_positions, vegetable_rule
from tpc_core.library.fats import LIBRARY
from tpc_core.paths import citations

FATS = read_fats()
RELEASED = """palm_oil palm_olein_randomised palm_stearin_hydrogenated palm_kernel_oil palm_kernel_oil_hydrogenated
coconut_oil soybean_oil cocoa_butter cocoa_butter_tags""".split()  # noqa: SIM905
TOTALS = b"acid,percent\n16:0,26\n18:0,36\n18:1,35\n18:2,3"


def test_the_released_names_stay_and_each_fat_has_a_source_or_a_parent():
    assert set(RELEASED) - {"cocoa_butter_tags"} < set(FATS) and all(
        listing.source in citations() or (listing.made_from and not listing.source) for listing in LIBRARY.values()
    )
    assert "placed at random" in " ".join(FATS["chicken_fat"].notes)
    assert (
        make_fats([Definition("old", BuiltIn("cocoa_butter_tags"))])[0]
        .composition()
        .equals(FATS["cocoa_butter"].composition())
    )


@pytest.mark.parametrize("name", [name for name, listing in LIBRARY.items() if listing.iodine_value])
def test_a_built_in_fraction_has_its_published_iodine_value(name):
    assert FATS[name].indices()["iodine_value"] == pytest.approx(float(LIBRARY[name].iodine_value), abs=0.1)


def test_interesterifying_lard_takes_palmitic_acid_from_the_middle_and_softens_it():
    natural, shuffled = FATS["lard"], FATS["lard"].interesterified()
    assert list(natural.composition()["tag"][:2]) == ["18:1/16:0/18:1", "18:0/16:0/18:1"]
    assert natural.indices()["USU"] > 1.8 * shuffled.indices()["USU"]
    before, after = solid_fat_content([natural, shuffled], temperatures=[10])["sfc_percent"]
    assert after < before - 3


def test_milk_fat_has_its_measured_share_of_tags_with_one_short_acid():
    """The source milk_species found 36 mole %, and 24 at random."""

    def share(fat):
        lengths = (sorted(acid.carbons for acid in tag) for tag in fat.tags)
        return 100 * sum(moles for (a, b, _), moles in zip(lengths, fat.moles, strict=True) if a <= 6 and b >= 12)

    assert share(FATS["milk_fat"]) == pytest.approx(36, abs=3) and share(FATS["milk_fat"].interesterified()) < 29


@settings(max_examples=40)
@given(
    st.dictionaries(
        st.sampled_from(acids("4:0 6:0 8:0 12:0 16:0 18:0 18:1 18:2 22:1")), st.floats(1e-6, 1), min_size=1
    ),
    st.sampled_from(list(NATURAL)),
)
def test_natural_positions_fill_each_position_and_keep_the_totals(amounts, kind):
    positions = natural_positions(amounts, kind)
    assert [sum(each.values()) for each in positions] == pytest.approx([1, 1, 1])
    for acid, amount in amounts.items():
        assert sum(each[acid] for each in positions) / 3 == pytest.approx(amount / sum(amounts.values()))


@pytest.mark.parametrize("form", ["alpha", "beta_prime", "beta"])
def test_a_pure_tag_takes_the_calculators_enthalpy_to_melt(form):
    (fat,) = read_fats(b"TAG,percent\nSOS,100").values()
    expected = 1000 * predict("SOS", "best").set_index("polymorph")["dh_kj_mol"][form] / fat.tags[0].molar_mass
    assert solid_fat_content(fat, form, [0, 80])["heat_to_melt_j_g"].tolist() == pytest.approx([expected, 0])


@pytest.mark.parametrize("name", ["palm_oil", "palm_kernel_stearin"])
def test_the_heat_falls_with_the_solid_and_its_steps_add_up(name):
    curve = heat_curve(read_fats(matched=True)[name], "beta_prime")
    assert curve["heat_flow_j_g_k"].min() > -1e-6 and curve["heat_to_melt_j_g"].iloc[-1] == 0
    assert STEP * curve["heat_flow_j_g_k"].sum() == pytest.approx(curve["heat_to_melt_j_g"][0])


def test_the_vegetable_rule_makes_a_cocoa_butter():
    at_random, vegetable = (read_fats(TOTALS, placement=choice)["my fat"] for choice in ("random", "vegetable"))
    assert at_random.indices()["SSU"] == pytest.approx(2 * at_random.indices()["SUS"])
    assert vegetable.indices()["SUS"] > 10 * vegetable.indices()["SSU"]
    assert vegetable.acid_moles == pytest.approx(at_random.acid_moles)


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
