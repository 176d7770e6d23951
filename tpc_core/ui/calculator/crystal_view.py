"""The calculator's Crystal view: for each form, a layer from the side and the chains from their ends."""

from html import escape

from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.models.flags import FORM_CAVEAT
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.structure import Stacking, stackings
from tpc_core.paths import citation
from tpc_core.plots.crystal import GAP, layer_svgs
from tpc_core.plots.molecule import DOUBLE_BOND, SATURATED, UNSATURATED
from tpc_core.plots.style import GREY
from tpc_core.plots.subcell import SUBCELLS, subcell_svg
from tpc_core.ui.text import image

_CHAINS_IN_SUBCELL = {
    "hexagonal": "The chains can spin.",
    "orthorhombic": "The zigzags of the chains are at right angles.",
    "triclinic": "The zigzags of the chains are parallel.",
}
_KEY = (
    ("━", SATURATED, "saturated chain"),
    ("━", UNSATURATED, "unsaturated chain"),
    ("●", DOUBLE_BOND, "double bond"),
    ("━", GREY, "glycerol"),
    ("•••", GAP, "gap"),
)


def crystal_view(tag: Triglyceride) -> str:
    by_form = stackings(tag)
    layers = layer_svgs(by_form)
    beta = by_form["beta"]
    key = " ".join(f'<span><b style="color:{colour}">{mark}</b> {name}</span>' for mark, colour, name in _KEY)
    warning = ""
    if beta.extrapolated:
        warning = '<p class="note">The stacking rules were not made for chains like these, so this is a guess.</p>'
    sources = "; ".join(dict.fromkeys(citation(subcell.source) for subcell in SUBCELLS.values()))
    return (
        "<p><b>A schematic, not a measured structure.</b> For each form, you see one layer of the crystal from the "
        f"side, with one molecule in full colour. The second picture shows the chains from their ends.</p>{warning}"
        f'<div class="crystals">{"".join(_form(form, by_form[form], layers[form]) for form in by_form)}</div>'
        f'<p class="key quiet">{key}</p><p>{_shape(tag, beta)}</p>'
        '<p class="quiet">The subcell is the pattern in which the chains pack. Seen from its end, the zigzag of a '
        "chain looks like a short bar. The short spacings are the distances between rows of chains, and X-ray "
        'diffraction uses them to identify the form.</p><p class="quiet">The stacking follows the rules '
        "of the configurational model as we reconstructed them, and a real crystal may stack differently. "
        f"{FORM_CAVEAT} The angles and spacings are typical of each form, and come from {escape(sources)}.</p>"
    )


def _shape(tag: Triglyceride, stacking: Stacking) -> str:
    if stacking.tuning_fork:
        shape, lone = "tuning fork", "sn-2"
    else:
        shape, lone = "chair", "sn-1" if stacking.lone == tag.sn1 else "sn-3"
    return (
        f"The molecule is drawn as a {shape}: the {lone} chain ({stacking.lone.label}) points away from the other two."
    )


def _form(form: str, stacking: Stacking, layer: str) -> str:
    symbol, subcell = FORM_SYMBOLS[form], SUBCELLS[form]
    depth = "three chains deep" if stacking.triple else "two chains deep"
    lean = "stand upright" if stacking.tilt == 90 else f"lean at {stacking.tilt:g}° to the layer"
    side = f"The chains {lean}. {_gaps(stacking)}"
    spacings = ", ".join(f"{spacing:g}" for spacing in subcell.short_spacings)
    ends = (
        f"The subcell is {subcell.name}. {_CHAINS_IN_SUBCELL[subcell.name]} "
        f"{'Short spacings' if len(subcell.short_spacings) > 1 else 'Short spacing'}: {spacings}\N{NO-BREAK SPACE}nm."
    )
    return (
        f'<div class="crystal"><b>{symbol}: {depth}</b>'
        f"{image(layer, f'Schematic of a layer of {symbol}, {depth}. {side}', 'layer')}"
        f'<p class="quiet">{side}</p>'
        f"{image(subcell_svg(form), f'The chains of {symbol} seen from their ends. {ends}', 'subcell')}"
        f'<p class="quiet">{ends}</p></div>'
    )


def _gaps(stacking: Stacking) -> str:
    at_the_surface = stacking.pair if stacking.triple else (*stacking.pair, stacking.lone)
    gaps = sorted({stacking.gap(acid) for acid in at_the_surface} - {0})
    if not gaps:
        return "Their ends leave no gaps."
    return f"Their ends leave gaps of {' and '.join(map(str, gaps))} {'carbon' if gaps == [1] else 'carbons'}."
