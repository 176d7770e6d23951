from argparse import Namespace

from tpc_core.api.lab import about_measurements_on_file, measurements_on_file
from tpc_core.cli.output import check_target, save, say
from tpc_core.cli.tables import corrections_of
from tpc_core.errors import InputError
from tpc_core.fitting.calibrate_best import calibrate_best
from tpc_core.fitting.calibrate_configurational import calibrate_configurational
from tpc_core.fitting.recorded import record_errors
from tpc_core.library.measurements import shipped_measurements
from tpc_core.tables.measurements.read import read_measurements


def run(arguments: Namespace) -> int:
    check_target(arguments.output, arguments)
    if arguments.target == "mixing":
        if arguments.data:
            raise InputError("The mixing constants are fitted to the shipped solid fat curves. Leave out --data.")
        from tpc_core.fitting.calibrate_mixing import calibrate_mixing  # it rests on the files that the others make

        save(arguments.output, calibrate_mixing().encode())
        return 0
    if arguments.data:
        measurements = shipped_measurements().joined(
            read_measurements(arguments.data, arguments.letters, **corrections_of(arguments))
        )
        say(
            *measurements.notes,
            *measurements.problems,
            f"With the shipped table, {len(measurements.tags)} TAGs are used.",
        )
    else:
        measurements = measurements_on_file()
        say(about_measurements_on_file())
    if arguments.target == "errors":
        text = record_errors(measurements)
    else:
        text = (calibrate_best if arguments.target == "best" else calibrate_configurational)(measurements).to_json()
    save(arguments.output, text.encode())
    return 1 if measurements.problems else 0
