from argparse import Namespace
from pathlib import Path

from tpc_core.api.defaults import DEFAULT_MODELS
from tpc_core.cli.output import check_target, save, say, say_caveats, show, source_of
from tpc_core.cli.tables import corrections_of
from tpc_core.errors import InputError, quoted
from tpc_core.models.registry import get_models
from tpc_core.models.wide import caveats
from tpc_core.tables.batch.read import read_batch
from tpc_core.tables.writer import csv_bytes, workbook_bytes

LISTED_PROBLEMS = 20


def run(arguments: Namespace) -> int:
    models, output = get_models(arguments.model or DEFAULT_MODELS, arguments.pairs), arguments.output
    suffix = Path(output or "").suffix.lower()
    if output:
        if suffix not in (".csv", ".xlsx"):
            raise InputError(f"Cannot tell the format of {quoted(output)}. End the name in .csv or .xlsx.")
        check_target(output, arguments)
    source = source_of(arguments.file)
    batch = read_batch(source, arguments.letters, **corrections_of(arguments))
    problems = batch.problems
    if suffix == ".xlsx":
        content = workbook_bytes(batch.wide(models), [*batch.notes, *caveats(models)], batch.typed)
    elif output:
        content = csv_bytes(batch.tidy(models))
    else:
        show(batch.tidy(models), "csv")
    say(*batch.notes, *problems[:LISTED_PROBLEMS])
    say_caveats(models)
    if problems:
        say(f"{len(problems)} of {len(batch.outcomes)} rows could not be read. The column error gives the causes.")
    if output:
        save(output, content)
    return 1 if problems else 0
