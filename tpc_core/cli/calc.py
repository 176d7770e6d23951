from argparse import Namespace

from tpc_core.api.defaults import DEFAULT_MODELS
from tpc_core.api.tags import predict
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import read_tag
from tpc_core.cli.output import say, say_caveats, show
from tpc_core.models.estimate import estimate
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.models.registry import get_models
from tpc_core.models.structure import has_structure, structure
from tpc_core.units import reading


def run(arguments: Namespace) -> int:
    models = get_models(arguments.model or DEFAULT_MODELS, arguments.pairs)
    table = predict(arguments.tags, models, letters=arguments.letters)
    for read in (read_tag(text, arguments.letters) for text in arguments.tags):
        for tag in read.tags:
            first = table[table["stable"] & (table["tag"] == tag.label)].iloc[0]
            melts = (
                f"{models[0].label}: {reading(first['tm_c'])} °C, in its stable form {FORM_SYMBOLS[first['polymorph']]}"
            )
            say(f"{tag.label} is {tag.name}, {tag.formula}. {melts}.")
            for result in filter(has_structure, (estimate(Chains([tag]), model) for model in models)):
                say(*(f"{tag.label} {form}: {'. '.join(structure(result, n))}." for n, form in enumerate(POLYMORPHS)))
        say(*filter(None, [read.caution + " Choose with --letters." * ("ambiguous_letters" in read.flags)]))
    intervals = table.filter(regex="_(low|high)_")
    unused = intervals.columns[intervals.isna().all() & (arguments.format == "table")]
    show(table.drop(columns=unused), arguments.format)
    say_caveats(models, table["flags"])
    return 0
