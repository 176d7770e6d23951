"""The Accuracy page's part on solid fat content. Every figure comes from the calibration's record."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from tpc_core.fats.built_in import built_in
from tpc_core.fats.cautions import likely_error, published_range, slip_point_error
from tpc_core.fats.definition import mixed, reaction_of
from tpc_core.library.fats import CURVES_POLYMORPH, LIBRARY, shipped_curve, shipped_mixing
from tpc_core.paths import citation
from tpc_core.plots.melting import melting_curves
from tpc_core.ui import settings
from tpc_core.ui.frame import about_fats, chart
from tpc_core.ui.tables import files
from tpc_core.ui.text import heading, remarks, show_cautions

_USES = {"": "", "followed": "The built-in fat follows it.", "constant": "It was used to choose a constant."}


def show_fat_accuracy() -> None:
    record = shipped_mixing()["record"]
    remarks([f"From composition alone, solid fat content is off by about {record['mean_error']:.1f} points."], "answer")
    show_cautions([], [likely_error()])
    compared = pd.concat(
        shipped_curve(name).assign(fat=LIBRARY[name].label, sfc_percent=estimated)
        for name, estimated in record["curves"].items()
    ).assign(polymorph=CURVES_POLYMORPH, matched_percent=0)
    figure = melting_curves(compared, compared, settings.units(), banded=[])
    key = "The lines are the estimates from composition alone, and the stars are measured."
    chart(figure, "fat_curves", "Estimated and measured solid fat curves", about_fats(compared), key)
    remarks(
        [
            "The stars are medians of a palm refinery's quality records, and those of coconut oil are from a thesis. "
            "They are not peer reviewed, they do not say how the samples were tempered, and the fats' names are "
            "model-labelled. The compositions are typical ones, not those of the same samples."
        ]
    )
    errors = [(LIBRARY[name].label, error) for name, error in record["errors"].items()]
    files.show_table(pd.DataFrame(errors, columns=["Fat", "Mean error (SFC points)"]), width="content")
    heading("Familiar fats")
    remarks(
        [
            "These estimates are from composition alone. A figure that was used, to choose a constant or as a point "
            "that the built-in fat follows, is no check of the fat that the pages show. As a melting point or a "
            "dropping point, we give the temperature at which 5 % is solid. A heat of melting is counted from −40 °C."
        ]
    )
    marks = shipped_mixing()["landmarks"]
    _show_marks(marks, [LIBRARY[mark["fat"]].label for mark in marks], [_USES[mark["use"]] for mark in marks])
    heading("Blends")
    about = (
        "Nothing was fitted on these values, which come from abstracts. We estimate them from our matched fats, and "
        "the authors had other samples. The doubts are model-labelled."
    )
    remarks([f"{about} {slip_point_error()}"])
    checks = shipped_mixing()["blend_checks"]
    _show_marks(checks, list(map(_blend_name, checks)), [check["doubt"] for check in checks])


def _blend_name(check: Mapping[str, Any]) -> str:
    fats, then = (
        map(built_in, check["fats"].split(";")),
        [reaction_of(check["process"]).step] if check["process"] else [],
    )
    return mixed("blend", list(fats), map(float, check["parts"].split(";")), then).description


def _show_marks(marks: Sequence[Mapping[str, Any]], names: Sequence[str], notes: Sequence[str]) -> None:
    rows = [
        {
            "Fat": name,
            "Figure": mark["what"],
            "Published": published_range(mark),
            "Estimate": mark["estimate"],
            "Result": "missed" if mark["missed"] else "close",
            "Note": note,
            "Source": citation(mark["source"]),
        }
        for mark, name, note in zip(marks, names, notes, strict=True)
    ]
    files.show_table(pd.DataFrame(rows), height="content")
