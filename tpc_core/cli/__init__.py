"""The `tpc` command. Results go to standard output and messages to standard error."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from tpc_core.cli.arguments import HELP_ALL, parser
from tpc_core.cli.tables import naming_flags
from tpc_core.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    """0 when all went well, 1 when some rows failed and the rest were written, 2 when the input was refused."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows would otherwise fail on β in a redirected stream
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = parser(HELP_ALL in (sys.argv if argv is None else argv)).parse_args(argv)
    try:
        with naming_flags():
            return int(import_module(f"tpc_core.cli.{arguments.command}").run(arguments))
    except InputError as error:
        print(f"tpc: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as in `tpc batch list.csv | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
