"""The built-in fats, and a user's."""

from collections.abc import Sequence
from typing import Unpack

from tpc_core.chemistry.composition import Composition
from tpc_core.errors import InputError, require_choice
from tpc_core.fats.fat import Fat
from tpc_core.fats.placement import PLACEMENTS, fat_of
from tpc_core.library.fats import LIBRARY, built_in_fat, matched_built_in
from tpc_core.progress import Progress, quietly, stage
from tpc_core.tables.compositions.apply import read_compositions
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.reader import Source


def read_fats(
    source: Source | None = None,
    basis: str | None = None,
    letters: str | None = None,
    progress: Progress = quietly,
    *,
    placement: str | None = None,
    matched: bool = False,
    **corrections: Unpack[Corrections],
) -> dict[str, Fat]:
    """Reads the fats of a table of TAGs or of fatty acids.

    Parameters
    ----------
    source : path, bytes or DataFrame, optional
        CSV, TSV, pasted text or an xlsx workbook, with amounts in percent or as peak areas. They are scaled to 100.
        Without a table, the built-in fats are given.
    basis : {"mass", "mole"}, optional
        Of the amounts. By default what the table says, or else mass.
    letters : {"tpc", "common", "seilert"}, optional
        The alphabet of letter codes. By default the one that the table's own codes show.
    progress : callable, optional
        Is told the share of the work that is done, from 0 to 1.
    placement : {"random", "vegetable"}, optional
        Where the acids sit on the glycerol, when the table gives only their totals. "random" is the default, and is
        right for an interesterified fat. "vegetable" keeps long saturated acids away from sn-2, as plants do.
        By default, each built-in fat has the placement that suits it.
    matched : bool
        Whether the built-in fats that have a measured curve are matched to it. For your own fats, use `match_curve`.
    **corrections
        Overrule how the table is read: `sheet`, `encoding`, `separator`, `header_row`, `direction`, `columns`,
        `decimal`, `skip_rows` and `keep_rows`.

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
        return {name: matched_built_in(name) if matched else built_in_fat(name, placement) for name in LIBRARY}
    compositions = read_compositions(source, basis, letters, stage(progress, 0, 0.5), **corrections)
    return fats_of(compositions, placement or "random", stage(progress, 0.5, 1))


def fats_of(compositions: Sequence[Composition], placement: str, progress: Progress = quietly) -> dict[str, Fat]:
    fats = {}
    for done, composition in enumerate(compositions):
        progress(done / len(compositions))
        fats[composition.name] = fat_of(composition, placement)
    return fats
