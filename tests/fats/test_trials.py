import io

import numpy as np
import pandas as pd
import pytest

from tests.plants import TEMPERATURES, Plant
from tpc_core import InputError, blend, formulate, match_curve, read_fats, save_fats, solid_fat_content
from tpc_core.api.brief import brief_of
from tpc_core.api.trials import guess_trials, trials_in
from tpc_core.fats.definition import Reaction
from tpc_core.fats.learning import Learning
from tpc_core.fats.recipes.recipe import Recipe
from tpc_core.library.fat_names import steps_called
from tpc_core.window import window_table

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


def test_a_trial_that_disagrees_is_named(trials):
    good = [fat.trial for fat in trials]
    odd = good[2]._replace(name="mislabelled", measured=np.clip(good[2].measured + 12, 0, 100))
    said = [" ".join(Learning(each, good[0].make_up, "beta_prime").summary()) for each in (good, [*good, odd])]
    assert "disagrees" not in said[0] and "“mislabelled” disagrees" in said[1]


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
    assert 0 < (percents(near=too_hard.to_dict(), prices=prices) - too_hard).abs().sum() / 2 < 9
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
