from argparse import Namespace

from tpc_core.api.measurements import accuracy
from tpc_core.cli.data import measurements_and_notes
from tpc_core.cli.output import say, say_caveats, show
from tpc_core.models.registry import MODELS, get_models


def run(arguments: Namespace) -> int:
    models = get_models(arguments.model or MODELS, arguments.pairs)
    measurements, notes = measurements_and_notes(arguments)
    scores = accuracy(models, measurements)
    if arguments.format == "table":
        for column in ("rmse_corrected", "under_over"):
            scores[column] = scores[column].map("{:.1f}".format).replace("nan", "not defined")
    show(scores, arguments.format)
    say(*notes)
    say(
        "The errors are in K and kJ/mol. A model looks better than it is on TAGs that it was fitted on.",
        "The column basis says whether it was fitted on these.",
    )
    say_caveats(models)
    return 1 if measurements.problems else 0
