import io
from itertools import product

import numpy as np
import pandas as pd
import pytest

from tests.plants import TEMPERATURES, Plant
from tpc_core import InputError, blend, formulate, match_curve, read_fats, save_fats, solid_fat_content
from tpc_core.api.brief import brief_of
from tpc_core.api.fat_names import steps_called
from tpc_core.api.trials import guess_trials, open_trials, trials_in
from tpc_core.fats.definition import Reaction
from tpc_core.fats.learning import doubts_in
from tpc_core.fats.recipes.recipe import Recipe
from tpc_core.models.window import window_table
from tpc_core.paths import ROOT

DATA = ROOT / "tests/data"
SPREAD = b"temperature_c,sfc_min,sfc_max\n10,20,30\n20,10,16\n30,3,7\n35,0,4"
SHEET = """Blend;Date;Palm stearin (%);PKO %;Tank 9;Process;N10;N20;N30;N40
A;3.2.2025;60;40;;IE;70,5;52;25;2
B;4.2.2025;50;30;20;IE;60;42;15;0
C;5.2.2025;60;30;;IE;70;52;25;2
D;6.2.2025;30;70;;none;20;40;50;55
E;7.2.2025;0,3;0,7;;enzymatic 50 %;65;42;;0
F;8.2.2025;30;70;;baked;65;42;9;0
G;9.2.2025;30;70;;;65;forty;9;0"""


@pytest.fixture(scope="module")
def plant():
    return Plant(7)


@pytest.fixture(scope="module")
def trials(plant):
    return [plant.trial() for _ in range(6)]


def sfc(fats, **more):
    return solid_fat_content(fats, temperatures=TEMPERATURES, **more)


def test_six_trials_bring_new_blends_near_the_plants_truth(plant, trials):
    new = [plant.made() for _ in range(6)]
    truth, before, after = np.concatenate([plant.truth(fat) for fat in new]), sfc(new), sfc(new, trials=trials)
    error = (after["sfc_percent"] - truth).abs().mean()
    assert error < 1.5 and error < (before["sfc_percent"] - truth).abs().mean() / 2
    assert ((after["sfc_low"] <= truth) & (truth <= after["sfc_high"])).mean() >= 0.8
    assert (after["sfc_high"] - after["sfc_low"]).mean() < (before["sfc_high"] - before["sfc_low"]).mean() / 2
    assert set(after["trials"]) == {6}


def test_trials_say_nothing_of_another_process_or_other_fats(plant, trials):
    others = [blend(plant.fats, [1] * 4), read_fats()["lard"].interesterified(), plant.made(method="sn13")]
    with_trials = sfc(others, trials=trials)
    pd.testing.assert_frame_equal(with_trials.drop(columns="trials"), sfc(others))
    assert not with_trials["trials"].any()
    pd.testing.assert_frame_equal(sfc(others, trials=[]), sfc(others))
    with pytest.raises(InputError, match="is no trial"):
        sfc(others, trials=others)


def test_a_blend_far_from_every_trial_is_flagged(plant):
    trial = plant.trial([60, 20, 10, 10])
    near, far = (sfc(plant.made(shares), trials=[trial]) for shares in ([55, 25, 10, 10], [25, 10, 5, 60]))
    assert "far_from_trials" not in near["flags"][0] and "far_from_trials" in far["flags"][0]


@pytest.fixture(scope="module")
def bakery():
    fats = list(read_fats(DATA / "plant_fats.csv").values())
    return fats, open_trials(DATA / "plant_trials.csv", fats, None)[0]


def with_cell(trials, number, place, value, **more):
    measured = trials[number].measured.copy()
    measured[place] = value
    return [*trials[:number], trials[number]._replace(measured=measured, **more), *trials[number + 1 :]]


def first_recipe(fats, **more):
    table = formulate(fats, DATA / "bakery.csv", **more).query("recipe == 1")
    return table.set_index("fat")["percent"].reindex([fat.name for fat in fats], fill_value=0).to_numpy()


def test_any_one_mistyped_cell_is_named_and_clean_records_raise_no_alarm(bakery):
    trials = bakery[1]
    assert doubts_in(trials) == []
    for number, place, slip in product(range(12), range(4), (8, -8, 27)):
        trial = trials[number]
        if (value := trial.measured[place] + slip) >= 0:
            doubts = doubts_in(with_cell(trials, number, place, value))
            assert [doubt[:3] for doubt in doubts] == [(trial.name, trial.celsius[place], value)]


def test_a_doubted_point_counts_only_once_it_is_confirmed(bakery):
    fats, trials = bakery
    clean = first_recipe(fats, trials=trials)
    with pytest.warns(UserWarning, match="“T09” has 19 % at 30 °C"):
        assert np.abs(first_recipe(fats, trials=with_cell(trials, 8, 2, 19)) - clean).sum() / 2 <= 3
    confirmed = with_cell(trials, 8, 2, 19, confirmed=(30,))
    assert solid_fat_content(blend(fats, [20, 75, 0, 5]), None, [30], trials=confirmed)["sfc_percent"][0] > 13
    assert doubts_in(confirmed) == []


def test_a_blend_has_one_smooth_curve_whatever_is_asked():
    fats = read_fats()
    hard = blend([fats["palm_stearin_hydrogenated"], fats["sunflower_oil"]], [50, 50])
    trials = [match_curve(hard, b"T,SFC\n20,55\n30,54")]
    whole = solid_fat_content(hard, None, [*np.arange(-30, 70, 2.1), 19.9, 20, 20.1], trials=trials)
    alone, rising = solid_fat_content(hard, None, [20], trials=trials), whole.sort_values("temperature_c")
    assert alone["sfc_percent"][0] == pytest.approx(whole["sfc_percent"].iloc[-2]) == pytest.approx(55, abs=0.5)
    assert rising["sfc_percent"].diff().max() < 1e-6 and np.ptp((whole["sfc_high"] - whole["sfc_low"])[-3:]) < 0.5
    at_slip_point = solid_fat_content(hard, None, [hard.slip_point(trials=trials)], trials=trials)
    assert at_slip_point["sfc_percent"][0] == pytest.approx(5, abs=0.2)


def test_one_trial_widens_no_range_by_more_than_twice_its_miss_and_its_copies_count_once(bakery):
    made = blend(bakery[0], [20, 75, 0, 5])
    one = match_curve(made, b"T,SFC\n10,48.7\n20,24\n30,6.2\n35,2.6")
    before, after, copies = (solid_fat_content(blend(bakery[0], [45, 35, 0, 20]), trials=[one] * n) for n in (0, 1, 50))
    widening = (after["sfc_high"] - after["sfc_low"]) - (before["sfc_high"] - before["sfc_low"])
    assert widening.max() <= 2 * np.abs(one.trial.measured - one.trial.estimated).max() + 1e-6
    pd.testing.assert_frame_equal(copies, after)


def test_trials_that_predict_each_other_worse_than_none_are_not_applied(bakery):
    fats, trials = bakery
    wild = [
        each._replace(measured=each.estimated + sign * 3, confirmed=tuple(each.celsius))
        for each, sign in zip([trials[2], trials[11], trials[5]], (1, -1, 1), strict=True)
    ]
    made = blend(fats, [28, 60, 2, 10])
    pd.testing.assert_frame_equal(sfc(made, trials=wild).drop(columns="trials"), sfc(made))
    assert not sfc(made, trials=wild[:2])["sfc_percent"].equals(sfc(made)["sfc_percent"])


def test_first_n_values_describe_the_lot_that_was_tried():
    before, after = (
        list(read_fats(b"fat,made from,iodine value,N10,N20,N30\nHard,palm oil,35,%s\nOil,canola" % values).values())
        for values in (b",,", b"70,50,28")
    )
    trial = match_curve(blend(before, [50, 50]), b"T,SFC\n20,23.5")
    found = solid_fat_content(blend(after, [50, 50]), None, [20], trials=[trial])
    assert found["sfc_percent"][0] == pytest.approx(23.5, abs=0.5)


def test_a_recipe_keeps_its_margin_which_gives_way_and_spares_a_running_recipe(bakery):
    fats, window = bakery[0], pd.read_csv(DATA / "bakery.csv")

    def room(percents):
        found = solid_fat_content(blend(fats, percents), None, window["temperature_c"])["sfc_percent"]
        return np.minimum(found - window["sfc_min"], window["sfc_max"] - found)

    assert (room(first_recipe(fats)) >= np.minimum(2, (window["sfc_max"] - window["sfc_min"]) / 5)).all()
    assert 0 <= room(tight := first_recipe(fats, margin=0)).min() < 0.5
    assert (first_recipe(fats, near=dict(zip([fat.name for fat in fats], tight, strict=True))) == tight).all()
    with pytest.warns(UserWarning, match="it gave way"):
        assert room(first_recipe(fats, margin=50)).min() >= 0


def test_a_limit_that_is_just_reached_is_met():
    hard = read_fats()["soybean_oil"].hydrogenated()
    at_60 = solid_fat_content(hard, None, [60])["sfc_percent"][0]
    target = f"temperature_c,sfc_min,sfc_max\n60,0,{at_60 - 0.02:.4f}".encode()
    with pytest.warns(UserWarning, match="it gave way"):
        assert formulate([hard], target, max_saturated=100)["meets_target"].all()


@pytest.mark.slow
def test_a_recipe_that_fits_with_trials_fits_as_solid_fat_content_gives_it(plant, trials):
    fats = {fat.name: fat for fat in plant.fats}
    first = formulate(plant.fats, SPREAD, interesterify=True, trials=trials).query("recipe == 1")
    made = blend([fats[name] for name in first["fat"]], first["percent"]).interesterified()
    window, estimate = (
        pd.read_csv(io.BytesIO(SPREAD)),
        solid_fat_content(made, "beta_prime", [10, 20, 30, 35], trials=trials),
    )
    assert first["meets_target"].all() and set(first["trials"]) == {6}
    assert estimate["sfc_percent"].between(window["sfc_min"], window["sfc_max"]).all()


def test_a_running_recipe_stays_while_it_fits_and_else_changes_least(plant):
    def percents(**more):
        table = formulate(plant.fats, SPREAD, **more).query("recipe == 1")
        assert table["meets_target"].all()
        return table.set_index("fat")["percent"].reindex([fat.name for fat in plant.fats], fill_value=0)

    fitting, prices = percents(), dict(zip([fat.name for fat in plant.fats], [9, 1, 5, 7], strict=True))
    assert percents(near=fitting.to_dict(), prices=prices).equals(fitting)
    too_hard = fitting + np.array([9, 0, 0, -9])
    assert 0 < (percents(near=too_hard.to_dict(), prices=prices, margin=0) - too_hard).abs().sum() / 2 < 9
    with pytest.raises(InputError, match="adds up to 90 %"):
        percents(near={"palm_oil": 90})


def test_a_sheet_keeps_its_good_rows_and_names_the_fault_of_each_other():
    trials, problems = trials_in([], "beta_prime", guess_trials(SHEET.encode(), []))
    assert [(each.name, each.description, each.curve.points) for each in trials] == [
        ("A", "60 % palm stearin and 40 % palm kernel oil, interesterified", ((10, 70.5), (20, 52), (30, 25), (40, 2))),
        (
            "E",
            "30 % palm stearin and 70 % palm kernel oil, enzymatically interesterified to 50 %",
            ((10, 65), (20, 42), (40, 0)),
        ),
    ]
    causes = [
        "Row 3: It has a share of “Tank 9”",
        "Row 4: Its shares add up to 90 %",
        "Row 5: Its SFC rises",
        "baked",
        "forty",
    ]
    assert all(cause in problem for cause, problem in zip(causes, problems, strict=True))


def test_shares_may_be_weights_of_one_unit():
    sheet = b"blend,palm stearin (kg),PKO (kg),process,N20\nA,1200,800,NIE,40"
    (trial,), _ = trials_in([], "usual", guess_trials(sheet, []))
    assert trial.description == "60 % palm stearin and 40 % palm kernel oil"
    assert "add up to 2000" in trials_in([], "usual", guess_trials(sheet.replace(b"O (kg", b"O (g"), [])).problems[0]


@pytest.mark.parametrize("heading", ["Raw material", "Rohstoff"])
def test_a_first_column_of_raw_materials_names_the_fats(heading):
    assert list(read_fats(f"{heading},price\nPalm oil,900\nLard,700".encode())) == ["Palm oil", "Lard"]


@pytest.mark.parametrize(
    ("texts", "steps"),
    [
        (["", "-", "none", "No", "physical blend", "not interesterified"], ()),
        (["IE", "CIE", "yes", "random", "Interesterified", "chemical interesterification"], ("interesterify",)),
        (["EIE", "enzymatic", "sn13", "sn-1,3"], (Reaction("sn13"),)),
        (["hydrogenated, then interesterified"], ("hydrogenate", "interesterify")),
    ],
)
def test_the_names_of_a_process(texts, steps):
    assert {steps_called(text) for text in texts} == {steps}


def test_the_command_learns_from_a_sheet_and_from_a_shelf_as_python_does(tpc, tmp_path):
    fats, curve = read_fats(), b"temperature_c,sfc_percent\n10,70\n20,52\n30,25\n40,2"
    pair = [fats["palm_stearin"], fats["palm_kernel_oil"]]
    trial = match_curve(blend(pair, [60, 40]).interesterified(), curve)
    save_fats([trial], shelf := tmp_path / "shelf.json")
    (sheet := tmp_path / "sheet.csv").write_text(
        "palm stearin,PKO,process,N10,N20,N30,N40\n60,40,IE,70,52,25,2\n9,9,IE,5"
    )
    new = blend(pair, [55, 45]).interesterified()
    expected = solid_fat_content(new, trials=[trial])["sfc_percent"]
    assert (expected - solid_fat_content(new)["sfc_percent"]).abs().max() > 1
    for file in (shelf, sheet):
        _, out, err = tpc(
            "fat",
            "palm_stearin",
            "palm_kernel_oil",
            "--blend",
            "55,45",
            "--interesterify",
            "--trials",
            file,
            "--format",
            "csv",
        )
        assert pd.read_csv(io.StringIO(out))["sfc_percent"].to_numpy() == pytest.approx(expected, abs=0.01)
    assert "Row 3: Its shares add up to 18 %" in err


def test_a_recipe_is_far_from_a_trial_only_when_a_quarter_of_it_must_be_replaced(plant):
    trial = plant.trial([40, 30, 20, 10]).trial
    brief = brief_of(plant.fats, window_table([(20, 0, 100)]), None, None, {}, Reaction(), "beta_prime", [trial])
    recipes = (Recipe(brief, np.array([40.0 - moved, 30, 20, 10 + moved])) for moved in (0, 24, 26))
    assert [recipe.learnt.is_far for recipe in recipes] == [False, False, True]
