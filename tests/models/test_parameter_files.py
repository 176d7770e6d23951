import json
from pathlib import Path

import pandas as pd
import pytest

from tpc_core import InputError, predict
from tpc_core.models.parameters import parse_parameters
from tpc_core.models.registry import MODELS, model_from_file
from tpc_core.paths import PARAMS

TEXT = (PARAMS / "seilert_II_L.json").read_text("utf-8")


@pytest.mark.parametrize("name", [name for name in MODELS if name != "tpc-b"])
def test_a_shipped_file_works_by_its_path_and_saves_unchanged(name):
    path = PARAMS / f"{MODELS[name].file}.json"
    pd.testing.assert_frame_equal(
        predict("POO", path, "published").drop(columns="model"), predict("POO", name, "published").drop(columns="model")
    )
    assert parse_parameters(path.read_bytes()).to_json() == path.read_text("utf-8")


def test_a_file_saved_in_format_1_still_opens():
    saved = Path(__file__).parents[1] / "data/format_1.json"
    assert predict("POP", saved)["tm_c"].tolist() == pytest.approx([14.6746, 35.1188, 37.8359], abs=0.001)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_windows_editor_does_no_harm(encoding):
    assert model_from_file(TEXT.replace("\n", "\r\n").encode(encoding), "set.json").name == "seilert_II_L"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format_version": 1', '"format_version": 2', "format_version is 2"),
        ('"format_version": 1,', "", "format_version” is missing"),
        ('"wesdorp"', '"os.system"', "its family is"),
        ('"published"', '["counted"]', "rule “pairs”"),
        ("-25.26", "NaN", "alpha of parameter “h0” must be a finite number"),
        ("-25.26", "1" * 5000, "finite number"),
        ("-25.26", '"-25,26"', "finite number"),
        ("-25.26", "-25,26", "not valid JSON at line 9"),
        ('"h0"', '"h_0"', "missing: h0"),
        ('"h0"', '"h"', "twice"),
        ('"unit": "K"', '"unit": "°C"', "in the unit “K”"),
        ('"alpha": -25.26', '"value": -25.26', "a value for each form"),
        ('"min_carbons": 8', '"min_carbons": "8"', "whole number"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(old, new, cause):
    with pytest.raises(InputError, match=cause):
        model_from_file(TEXT.replace(old, new, 1).encode(), "set.json")


@pytest.mark.parametrize("content", [b"", b"[]", b"\x80\x04junk", b"[" * 100_000, b" " * 2_000_000], ids=len)
def test_other_things_are_refused(content):
    with pytest.raises(InputError, match="cannot be used"):
        model_from_file(content, "set.json")


def test_a_file_cannot_pass_for_a_built_in_model_and_wild_values_are_flagged():
    document = json.loads(TEXT) | {"name": "best"}
    document["parameters"]["s"]["alpha"] = 0
    table = predict("POP", model_from_file(json.dumps(document).encode(), "set.json"))
    assert table["model"][0] == "best (file)" and "unphysical" in table["flags"][0]
