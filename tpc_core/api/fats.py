"""The built-in fats, and a user's: read, matched and saved."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Unpack
from warnings import warn

from tpc_core.errors import InputError, require_choice
from tpc_core.fats.fat import Caution, Fat, several_fats
from tpc_core.fats.making import attach_curve, curve_of
from tpc_core.fats.placement import PLACEMENTS
from tpc_core.fats.shelf_file import shelf_bytes
from tpc_core.library.fats import LIBRARY, built_in_fat, make_fats
from tpc_core.library.reading import open_fats
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.progress import Progress, quietly, stage
from tpc_core.saving import save_whole
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.reader import Source
from tpc_core.tables.sfc.apply import curves_of
from tpc_core.tables.sfc.pairing import curve_for
from tpc_core.tables.sfc.read import guess_curve


def read_fats(
    source: Source | None = None,
    basis: str | None = None,
    letters: str | None = None,
    progress: Progress = quietly,
    *,
    placement: str | None = None,
    matched: bool = False,
    polymorph: str = "beta_prime",
    **corrections: Unpack[Corrections],
) -> dict[str, Fat]:
    """Read the fats of a table of TAGs or of fatty acids, of a formulator's sheet, or of a saved shelf.

    Parameters
    ----------
    source : path, bytes or DataFrame, optional
        CSV, TSV, pasted text or a workbook, with amounts in percent or as peak areas. They are scaled to 100.
        A sheet has a row for each fat, with any of `made_from`, `iodine_value`, `price` and N-values.
        A shelf is what `save_fats` writes. Without a source, the built-in fats are given.
    basis : {"mass", "mole"}, optional
        Of the amounts. By default what the table says, or else mass.
    letters : {"tpc", "common", "seilert"}, optional
        The alphabet of letter codes. By default the one that the table's own codes show.
    progress : callable, optional
        Is told the share of the work that is done, from 0 to 1.
    placement : {"random", "vegetable", "lauric", "palm", "lard", "tallow", "milk"}, optional
        Where the acids sit on the glycerol, when the table gives only their totals. "random" is the default, and is
        right for an interesterified fat. "vegetable" keeps long saturated acids away from sn-2, as plants do.
        "lauric" is for coconut and palm kernel fats, and has fitted constants. The others place the acids as they were
        found in that fat. By default, each built-in fat has the placement that suits it.
    matched : bool
        Whether the built-in fats that have a measured curve are matched to it. For your own fats, use `match_curve`.
    polymorph : {"beta_prime", "alpha", "beta"}
        The form in which a sheet's N-values were measured.
    **corrections
        Overrule how the table is read: `sheet`, `encoding`, `separator`, `header_row`, `direction`, `columns`,
        `decimal`, `skip_rows` and `keep_rows`. `only` chooses fats by name, and `names` says what a name means.

    Returns
    -------
    dict of str to Fat
        By name, in the table's order. A fat's `notes` say how it was read, and what was left out.

    Raises
    ------
    InputError
        When the table cannot be read, or can be read in two ways. The message names the option that settles it.

    Examples
    --------
    >>> table = b"TAG,Area %,Amount %\\nPOP,60,55\\nSOS,40,45"
    >>> fat = read_fats(table, columns={"Area %": "amount"})["my fat"]
    >>> fat.composition()["mass_percent"].round().tolist()
    [60.0, 40.0]

    References
    ----------
    The layouts and the corrections are in docs/tables.md, and the sources of the built-in fats in params/sources.csv.
    """
    if placement is not None:
        require_choice("placement", placement, PLACEMENTS)
    if matched and (source is not None or placement):
        raise InputError("matched=True is for the built-in fats as they are. For other fats, use match_curve.")
    if source is None:
        if corrections:
            raise InputError("There is no table to correct. Give one as the first argument.")
        return {name: built_in_fat(name, placement, bool(matched)) for name in LIBRARY}
    require_choice("polymorph", polymorph, POLYMORPHS)
    opened = open_fats(source, basis, letters, placement, polymorph, stage(progress, 0, 0.5), **corrections)
    fats = make_fats(opened.definitions, stage(progress, 0.5, 1))
    for text in opened.unused:
        warn(text, stacklevel=2)
    return {fat.name: replace(fat, remarks=(*fat.remarks, *opened.unused)) for fat in fats}


def save_fats(fats: Fat | Iterable[Fat], path: str | os.PathLike[str]) -> None:
    """Write fats to a shelf: a JSON file that `read_fats`, the command and the page My fats open.

    Parameters
    ----------
    fats : Fat, list of Fat or dict of str to Fat
        Each needs a name of its own. The keys of a dictionary are taken as the names.
    path : path
        The file to write. It holds all that the fats are made from, with their analyses, curves and prices.

    Returns
    -------
    None

    Raises
    ------
    InputError
        When the file cannot be written. A file that was there before is then still whole.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from tpc_core import read_fats
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "fats.json")
    ...     save_fats({"hardstock": read_fats()["palm_stearin"].interesterified()}, path)
    ...     list(read_fats(path))
    ['hardstock']

    References
    ----------
    The format is described in docs/fats.md.
    """
    named = several_fats(fats)
    if isinstance(fats, Mapping):
        named = [replace(fat, name=name) for name, fat in fats.items()]
    save_whole(path, shelf_bytes([fat.defined for fat in named]))


def match_curve(
    fat: Fat,
    curve: Source,
    polymorph: str = "beta_prime",
    progress: Progress = quietly,
    **corrections: Unpack[Corrections],
) -> Fat:
    """Make a fat follow its measured solid fat curve.

    Parameters
    ----------
    fat : Fat
        As `read_fats` or `blend` returns it.
    curve : path, bytes or DataFrame
        Temperatures in °C and SFC in %. Of a table with several fats, the one with this fat's name is used.
    polymorph : {"beta_prime", "alpha", "beta"}
        The form of the measured sample. The match holds in this form only.
    progress : callable, optional
        Is told the share of the work that is done, from 0 to 1.
    **corrections
        Overrule how the table is read, as in `read_fats`.

    Returns
    -------
    Fat
        It carries the match into a `blend`, and loses it when it is interesterified or hydrogenated.
        Its `notes` say how closely it follows the curve. A match is not a prediction.

    Examples
    --------
    The curve here is made up.

    >>> from tpc_core import read_fats, solid_fat_content
    >>> lard = match_curve(read_fats()["lard"], b"temperature_c,sfc_percent\\n10,40\\n20,26\\n30,8\\n40,2")
    >>> solid_fat_content(lard, temperatures=[20])["sfc_percent"].round().tolist()
    [26.0]

    References
    ----------
    The method is our own. It is described in docs/method.md.
    """
    if not isinstance(fat, Fat):
        raise InputError("Give one fat, as in read_fats()['lard'].")
    table = guess_curve(curve, **corrections)
    points, defined = curve_for(curves_of(table), fat.name), fat.defined
    doubts = [note for note in table.notes if note.kind in ("warning", "left_out")]
    texts = [text for note in doubts if (text := f"Its measured curve: {note}") not in defined.warnings]
    cautions, definition = (*fat.cautions, *map(Caution, texts)), defined.changed(warnings=(*defined.warnings, *texts))
    return attach_curve(replace(fat, cautions=cautions, definition=definition), curve_of(points, polymorph), progress)
