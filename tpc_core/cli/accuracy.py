from argparse import Namespace

from tpc_core.cli.output import say, say_caveats, show
from tpc_core.fitting.scores import accuracy
from tpc_core.models.registry import MODELS, get_models
from tpc_core.tables.measurements import read_measurements
from tpc_core.tables.on_file import about_measurements_on_file, measurements_on_file


def run(arguments: Namespace) -> int:
    models = get_models(arguments.model or MODELS, arguments.pairs)
    measurements = read_measurements(arguments.data, arguments.letters) if arguments.data else measurements_on_file()
    scores = accuracy(models, measurements)
    if arguments.format == "table":
        for column in ("rmse_corrected", "under_over"):
            scores[column] = scores[column].map("{:.1f}".format).replace("nan", "not defined")
    show(scores, arguments.format)
    say(*(measurements.notes if arguments.data else [about_measurements_on_file()]), *measurements.problems)
    say("Errors are in K and kJ/mol. Only TAGs left out of a fit measure its accuracy: see the column basis.")
    say_caveats(models)
    return 1 if measurements.problems else 0
