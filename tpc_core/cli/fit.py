from argparse import Namespace
from pathlib import Path

from tpc_core.api.measurements import fit
from tpc_core.cli.data import measurements_and_notes
from tpc_core.cli.output import check_target, save, say, show
from tpc_core.fitting.refit import TRAINING_CAVEAT, most_sensitive, untouched_note


def run(arguments: Namespace) -> int:
    check_target(arguments.output, arguments)
    measurements, notes = measurements_and_notes(arguments)
    result = fit(
        arguments.family,
        measurements,
        start=arguments.start,
        pairs=arguments.pairs,
        constrained=not arguments.unconstrained,
        bounds=not arguments.no_bounds,
        enthalpies=not arguments.tm_only,
        curated=arguments.curated,
        test_fraction=arguments.test_fraction,
        seed=arguments.seed,
        prior=arguments.prior,
        name=arguments.name or Path(arguments.output).stem,
    )
    save(arguments.output, result.model.parameters.to_json().encode())
    show(result.scores)
    print("\nThese parameters moved. Those that the data were most sensitive to at the start (Φ) come first.")
    show(most_sensitive(result.parameters), decimals=".4g")
    say(*notes, *result.warnings)
    say(untouched_note(result.parameters), TRAINING_CAVEAT, result.verdict)
    return 1 if measurements.problems else 0
