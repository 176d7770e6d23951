from argparse import Namespace
from itertools import product

from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import read_tag
from tpc_core.cli.output import say, say_caveats, show
from tpc_core.models.estimate import estimate
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.prediction import result_table
from tpc_core.models.registry import DEFAULT_MODELS, get_models
from tpc_core.models.structure import has_structure, structure


def run(arguments: Namespace) -> int:
    models = get_models(arguments.model or DEFAULT_MODELS, arguments.pairs)
    readings = [read_tag(text, arguments.letters) for text in arguments.tags]
    for reading in readings:
        if "ambiguous_letters" in reading.flags:
            say(f"{reading.caution} Choose with --letters.")
        else:
            say(*(f"{tag.label} is {tag.name}, {tag.formula}. {reading.caution}".strip() for tag in reading.tags))
    table = result_table(readings, models)
    if arguments.format == "table":
        intervals = table.filter(regex="_(low|high)_")
        table = table.drop(columns=intervals.columns[intervals.isna().all()])
    show(table, arguments.format)
    for tag, model in product((tag for reading in readings for tag in reading.tags), models):
        if has_structure(result := estimate(Chains([tag]), model)):
            say(*(f"{tag.label} {form}: {'. '.join(structure(result, n))}." for n, form in enumerate(POLYMORPHS)))
    say_caveats(models, table["flags"])
    return 0
