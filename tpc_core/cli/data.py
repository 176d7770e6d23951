"""The measurements that a command works on."""

from argparse import Namespace

from tpc_core.api.lab import about_measurements_on_file, measurements_on_file
from tpc_core.cli.output import source_of
from tpc_core.cli.tables import corrections_of
from tpc_core.errors import InputError
from tpc_core.models.measurements import Measurements
from tpc_core.tables.measurements.read import read_measurements


def measurements_and_notes(arguments: Namespace) -> tuple[Measurements, list[str]]:
    """Return the measurements of --data, or else those on file, with what the user should be told of them."""
    corrections = corrections_of(arguments)
    if arguments.data:
        measurements = read_measurements(source_of(arguments.data), arguments.letters, **corrections)
        return measurements, [*measurements.notes, *measurements.problems]
    if corrections:
        raise InputError("There is no table to correct. Give one with --data.")
    return measurements_on_file(), [about_measurements_on_file()]
