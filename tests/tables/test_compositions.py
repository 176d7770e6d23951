import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers import read_curve
from tpc_core import InputError, blend, read_fats
from tpc_core.chemistry.notation import read_tag


def one(text, **options):
    (fat,) = read_fats(text.encode(), **options).values()
    return fat


def percents(fat, by="masses"):
    return {tag.code("tpc"): round(100 * share, 6) for tag, share in zip(fat.tags, getattr(fat, by), strict=True)}


def test_the_regulations_three_figures():
    """Regulation (EEC) 2568/91, Annex XVIII, section 6."""
    fat = one(
        "acid,sn-1 3,sn-2\n16:0,16.004,0.653\n18:0,4.325,0.177\n16:1,1.015,1.262\n"
        "18:1,68.526,85.296\n18:2,9.204,11.457\n18:3,0.927,1.153",
        basis="mole",
    )
    moles = dict(zip(fat.tags, fat.moles, strict=True))
    found = [
        100 * sum(moles[tag] for tag in read_tag(code, "common").tags[0].isomers())
        for code in ("PoLL", "SLnLn", "PoPoL")
    ]
    assert found == pytest.approx([0.03210, 0.00094, 0.00354], abs=1e-5)


def test_overall_with_sn2_gives_the_outer_positions():
    fat = one("position,acid,mol %\nall,16:0,2\nall,18:1,1\nsn-2,18:1,100")
    assert percents(fat) == {"POP": 100}


@pytest.mark.parametrize("header", ["FA,Palm,Palm sn-2", "FA,Palm,sn-2", "FA,Total,2-position", "FA,TAG (%),2-MAG (%)"])
def test_sn2_as_a_column_under_a_title_that_says_mole(header):
    assert percents(one(f"Composition (mol %)\n{header}\n16:0,2,\n18:1,1,100")) == {"POP": 100}


def test_an_unlikely_total_is_pointed_out_and_a_mean_hides_no_fat():
    fats = read_fats(b"FA,Palm,Shea,Mean,LOQ\n16:0,44 b,50*,47,.1\n18:1,560,50,53,.1")
    assert {name: any("far from 100" in note for note in fat.notes) for name, fat in fats.items()} == {
        "Palm": True,
        "Shea": False,
        "Mean": False,
    }


def test_mass_is_combined_by_moles():
    assert percents(one("acid,%\n4:0,50\n18:0,50"), "moles")["UUU"] == pytest.approx(
        100 * (284.48 / (284.48 + 88.11)) ** 3, abs=0.01
    )


@pytest.mark.parametrize(
    "text",
    [
        "POP,60\nSOS,40",
        "POP 60\nSOS 40",
        "Table 2. Butter\nNo;TAG;Area %;SD\n1;POP;60,0 %;1\n2;SOS;40,0 ± 0,4;2\n;Total;100;",
        "TAG\tbutter\nPOP\t30\nSOS\t20\nOOO\tn.d.\nPPP\ttr\nPOO\t<0.1\nSOO\t–",
        "TAG,percent\nPOP/SOS,80\nPOP,20",
        "TAG,percent\nPOP,60\nSOS,40\nSUS,100\nDAG,3",
        "sample,POP,SOS\nbutter,60,40",
        "sn1,sn2,sn3,percent\n16:0,18:1,16:0,60\n18:0,18:1,18:0,40",
    ],
)
def test_ways_to_write_one_composition(text):
    assert percents(one(text)) == {"POP": 60, "SOS": 40}


def test_nothing_is_dropped_in_silence():
    notes = " ".join(one("TAG,percent,lab\nPOP+SOS,90,x\nPPP,tr,x\nOthers,4,x\nSUS,90,x\nTotal,94,x").notes)
    for said in ("members of “POP+SOS”", "“PPP”", "“Others” (row 4)", "“SUS” (row 5)", "“Total”", "“lab”", "to 90"):
        assert said in notes


def test_fats_side_by_side():
    fats = read_fats(b"Fatty acid,Hard (%),Soft (%)\nC16:0,100,\nOleic acid (C18:1),,100\nSFA,100,0")
    assert {name: percents(fat) for name, fat in fats.items()} == {"Hard": {"PPP": 100}, "Soft": {"OOO": 100}}


@pytest.mark.parametrize(
    ("rows", "tristearin"),
    [
        ("PPP,50\nSSS,50", 50),
        ("PPP,60\nSSS,40", 40),
        ("SSS,10\nOOO,90", 10),
        ("PPP,5\nPPS,3\nSSS,8\nPOP,92", None),
        ("PPP,8\nSSS,8\nPOP,92\nSUS,92", None),
    ],
)
def test_sss_as_tristearin_or_as_a_subtotal(rows, tristearin):
    assert percents(one(rows)).get("SSS") == tristearin


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("TAG,percent\nPOP,-5\nSOS,lots\nPXP,3", "(?s)Row 2.*negative.*Row 3.*not a number.*Row 4.*no letter"),
        ("TAG,percent\nPOP,19,6", "Row 2.*more cells"),
        ("POP,19,6\nSOS,20,1", "Add a header"),
        ("TAG,percent\nPOP,50\nSUS,70", "is “SUS” a subtotal"),
        ("PPP,1\nSSS,1", "is “SSS” a subtotal"),
        ("TAG,percent\nPLP,50\nPOP,50", "--letters"),
        ("TAG,percent\nPOP,0", "no amount above zero"),
        ("TAG\nPOP", "No amounts"),
        ("position,acid,percent\nsn2,16:0,5", "amounts for sn2"),
        ("position,acid,percent\nsn4,16:0,5", "unknown position"),
        ("position,acid,percent\nall,16:0,95\nall,18:1,5\nsn2,18:1,100", "more 18:1 at sn-2"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        one(text)


def test_blend_interesterify_hydrogenate():
    mixed = blend([one("PPP,1"), one("OOO,1")], [3, 1])
    assert percents(mixed) == {"PPP": 75, "OOO": 25}
    assert percents(one("POP,1").hydrogenated()) == {"PSP": 100}
    shuffled = percents(one("POP,1").interesterified(), "moles")
    assert (shuffled["PPP"], shuffled["PPO"], shuffled["POP"]) == pytest.approx((800 / 27, 800 / 27, 400 / 27))
    with pytest.raises(InputError, match="none negative"):
        blend([mixed, mixed], [1, -1])


def test_a_measured_curve():
    curve = read_curve("T (°F);SFC %\n50;50,5\n104;<0.1".encode())
    assert curve[["temperature_c", "measured"]].to_numpy().tolist() == [[10, 50.5], [40, 0]]
    for row in (b"10,120", b"10,n/a"):
        with pytest.raises(InputError, match="Row 1"):
            read_curve(row)


CELLS = st.sampled_from(
    ["POP", "SSS", "SUS", "16:0", "TAG", "fat", "position", "sn2", "basis", "%", "50", "0", "", "x"]
)


@given(st.lists(st.lists(CELLS, max_size=4).map(",".join), max_size=5).map("\n".join))
def test_any_table_gives_fats_or_our_error(text):
    try:
        fats = read_fats(text.encode())
    except InputError as error:
        assert str(error).endswith(".")
    else:
        assert [fat.moles.sum() for fat in fats.values()] == pytest.approx([1] * len(fats))
