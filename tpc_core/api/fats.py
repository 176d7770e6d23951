"""The built-in fats, and a user's: read, matched and saved."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Unpack
from warnings import warn

import pandas as pd

from tpc_core.api.fat import Fat
from tpc_core.api.reading import open_fats
from tpc_core.arguments import numbers
from tpc_core.errors import InputError, require_choice
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import Curve
from tpc_core.fats.forms import form_asked
from tpc_core.fats.fractionation import USUAL_CAKE, Filter, Fractions
from tpc_core.fats.making import make_fat
from tpc_core.fats.measured_curve import attach_curve, curve_of
from tpc_core.fats.mixture import Caution, Mixture, several_fats
from tpc_core.fats.patching import Change, joined, twins_of, up_to_date
from tpc_core.fats.placement import PLACEMENTS
from tpc_core.fats.product import Shelf
from tpc_core.fats.shelf_file import file_bytes, holds_a_shelf, whole_shelf
from tpc_core.fats.words import made_of
from tpc_core.library.fats import LIBRARY
from tpc_core.saving import save_whole
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.notes import Note
from tpc_core.tables.reader import Source, content_of
from tpc_core.tables.sfc.apply import curves_of
from tpc_core.tables.sfc.pairing import curve_for
from tpc_core.tables.sfc.read import guess_curve
from tpc_core.units import COLDEST, HOTTEST


def read_fats(
    source: Source | None = None,
    basis: str | None = None,
    letters: str | None = None,
    *,
    placement: str | None = None,
    matched: bool = True,
    polymorph: str | None = None,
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
    placement : {"random", "vegetable", "lauric", "palm", "lard", "tallow", "milk", "as-written"}, optional
        Where the acids sit on the glycerol, when the table gives only their totals, or TAGs without their isomers.
        By default they sit as in the most similar natural fat, or at random if the fat's name says that it is
        interesterified. "as-written" is for TAGs that were analysed by position.
    matched : bool
        Whether a fat that has a measured curve follows it. If not, every curve comes from composition alone.
    polymorph : {"alpha", "beta_prime", "beta"}, optional
        The form of an analysed fat, or that in which a sheet's N-values were measured. By default each fat's usual one.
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
    if source is None:
        if corrections:
            raise InputError("There is no table to correct. Give one as the first argument.")
        return {name: Fat.of(built_in_fat(name, placement, matched)) for name in LIBRARY}
    opened = open_fats(source, basis, letters, placement, matched, polymorph, **corrections)
    for text in opened.unused:
        warn(text, stacklevel=2)
    return {fat.name: Fat.of(replace(fat, remarks=(*fat.remarks, *opened.unused))) for fat in opened.fats}


def built_in_fat(name: str, placement: str | None = None, matched: bool = True) -> Mixture:
    require_choice("placement", "random" if placement is None else placement, PLACEMENTS)
    definition = built_in(name, placement).changed(name=name)
    return make_fat(definition if matched else definition.without_curves())


def save_fats(fats: Mixture | Iterable[Mixture], path: str | os.PathLike[str]) -> None:
    """Write fats to a shelf: a JSON file that `read_fats`, the command and the page My fats open.

    Parameters
    ----------
    fats : Fat, list of Fat or dict of str to Fat
        Each needs a name of its own. The keys of a dictionary are taken as the names.
    path : path
        The file to write. It holds all that the fats are made from, with their analyses, curves and prices. The
        trials and products of a shelf that they were read from stay with them, and so do those that the file had.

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
    shelf = shelf_with_records(named, named)
    if holds_a_shelf(path):
        old = whole_shelf(content_of(path))
        shelf, _ = joined(shelf, Shelf((), old.trials, [each.with_copies(old.fats) for each in old.products]), {})
    save_whole(path, file_bytes(shelf))


def shelf_with_records(fats: Sequence[Mixture], sources: Sequence[Mixture]) -> Shelf:
    """Return a shelf of these fats, with the trials and products of the shelves that `sources` were read from."""
    shelf = Shelf([fat.defined for fat in fats])
    for read in {id(fat.shelf): fat.shelf for fat in sources if fat.shelf}.values():
        gone = set(read.fats) - set(shelf.fats)
        shelf, _ = joined(shelf, Shelf((), read.trials, [each.with_copies(gone) for each in read.products]), {})
    return up_to_date(shelf)


def add_to_shelf(more: Shelf, path: str) -> list[Change]:
    """Return what changes as the shelf in a file gets more. A fat that is made of something else gets a number."""
    shelf = whole_shelf(content) if os.path.isfile(path) and (content := content_of(path)) else Shelf()  # noqa: PTH113
    twins = twins_of({fat.name: "" for fat in more.fats}, shelf.fats)
    same = {
        fat.name: twins[fat.name] for fat in more.fats if fat.name in twins and made_of(fat) == made_of(twins[fat.name])
    }
    whole, changes = joined(shelf, more, same)
    save_whole(path, file_bytes(whole))
    return changes if any(shelf) else []


def match_curve(
    fat: Mixture,
    curve: Source,
    polymorph: str | None = None,
    *,
    confirmed: bool = False,
    **corrections: Unpack[Corrections],
) -> Fat:
    """Make a fat follow its measured solid fat curve.

    Parameters
    ----------
    fat : Fat
        As `read_fats` or `blend` returns it.
    curve : path, bytes or DataFrame
        Temperatures in °C and SFC in %. Of a table with several fats, the one with this fat's name is used.
    polymorph : {"alpha", "beta_prime", "beta"}, optional
        The form of the measured sample, by default the fat's usual one. The match holds in this form only.
    confirmed : bool
        Whether you have checked the points. As a trial, they then count even where other trials disagree.
    **corrections
        Overrule how the table is read, as in `read_fats`.

    Returns
    -------
    Fat
        It carries the match into a `blend`, and loses it when a process gives it other TAGs.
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
    if not isinstance(fat, Mixture):
        raise InputError("Give one fat, as in read_fats()['lard'].")
    table = guess_curve(curve, **corrections)
    return Fat.of(following(fat, curve_for(curves_of(table), fat.name), table.notes, polymorph, confirmed))


def following(
    fat: Mixture, points: pd.DataFrame, notes: Sequence[Note], polymorph: str | None, confirmed: bool = False
) -> Mixture:
    """Return the fat as it follows these points. It keeps what was doubtful in their table as its warnings."""
    defined, curve = fat.defined, curve_of(points, form_asked(polymorph))
    curve = Curve(curve.points, curve.polymorph, tuple(dict(curve.points)) * bool(confirmed))
    defined = defined.changed(curve=curve).after(defined) if defined.id else defined
    doubts = [note for note in notes if note.kind in ("warning", "left_out")]
    texts = [text for note in doubts if (text := f"Its measured curve: {note}") not in defined.warnings]
    cautions, definition = (*fat.cautions, *map(Caution, texts)), defined.changed(warnings=(*defined.warnings, *texts))
    return attach_curve(replace(fat, cautions=cautions, definition=definition), curve)


def fractionate(
    fat: Mixture, temperature_c: float, liquid_in_cake: float = USUAL_CAKE, polymorph: str | None = None
) -> Fractions:
    """Split a fat into its olein and its stearin.

    Parameters
    ----------
    fat : Fat
        As `read_fats`, `blend` or `match_curve` returns it. A matched fat is split by its matched curve.
    temperature_c : float
        In °C, at which the crystals are filtered off.
    liquid_in_cake : float
        The liquid that the filter cake holds, in % of the cake's mass.
    polymorph : {"alpha", "beta_prime", "beta"}, optional
        The crystal form of the solid. By default the fat's usual one.

    Returns
    -------
    Fractions
        Its `olein` and `stearin` are fats, and `stearin_percent` is the stearin's yield by mass. In these proportions
        they blend back to the fat. It is an equilibrium estimate: a plant's cooling programme is not in it.

    Raises
    ------
    InputError
        When the fat is all liquid or all solid, or the cake would hold all the liquid.

    Examples
    --------
    >>> from tpc_core import read_fats
    >>> olein, stearin, stearin_percent = fractionate(read_fats()["palm_oil"], 21)
    >>> olein.indices()["iodine_value"] > 55 > 40 > stearin.indices()["iodine_value"]
    True

    References
    ----------
    It is a mass balance on the equilibrium of `solid_fat_content`. See docs/method.md.
    """
    if not isinstance(fat, Mixture):
        raise InputError("Give one fat, as in read_fats()['palm_oil'].")
    celsius, cake = numbers(temperature_c, "the temperature"), numbers(liquid_in_cake, "the liquid in the cake")
    if len(celsius) != 1 or not COLDEST <= celsius[0] <= HOTTEST:
        raise InputError(f"Give one temperature from {COLDEST} to {HOTTEST} °C.")
    if len(cake) != 1:
        raise InputError("Give the liquid in the cake as one number, in percent.")
    olein, stearin, percent = Filter(fat, form_asked(polymorph)).split(celsius[0], cake[0])
    return Fractions(Fat.of(olein), Fat.of(stearin), percent)
