from argparse import Namespace

from tpc_core.cli.output import check_target, save
from tpc_core.fats.calibrate_mixing import calibrate_mixing
from tpc_core.fitting.calibrate_best import calibrate_best
from tpc_core.fitting.calibrate_configurational import calibrate_configurational


def run(arguments: Namespace) -> int:
    check_target(arguments.output)
    if arguments.target == "mixing":
        text = calibrate_mixing()
    else:
        text = (calibrate_best if arguments.target == "best" else calibrate_configurational)().to_json()
    save(arguments.output, text.encode())
    return 0
