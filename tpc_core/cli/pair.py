from argparse import Namespace

from tpc_core.api.pairs import pair_of
from tpc_core.cli.output import say, say_caveats, show
from tpc_core.fats.pair import HOW_FAR_OFF, as_published
from tpc_core.models.registry import get_model


def run(arguments: Namespace) -> int:
    model = get_model(arguments.model, arguments.pairs)
    pair = pair_of(arguments.first, arguments.second, arguments.polymorph, model, arguments.letters)
    table = pair.table()
    if arguments.format == "table":
        fractions = {name: table[name].map("{:.2f}".format) for name in ("mole_fraction", "mass_fraction")}
        show(table.assign(**fractions).iloc[::5].dropna(axis=1, how="all"))
    else:
        show(table, arguments.format)
    say(*filter(None, (reading.caution for reading in pair.readings)))
    say(
        pair.in_words(),
        pair.melting_points(),
        *map(as_published, pair.published),
        *[HOW_FAR_OFF] * (not pair.forms_compound),
    )
    say_caveats([model], table["flags"])
    return 0
