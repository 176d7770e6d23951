"""The `tpc` command. Results go to standard output and messages to standard error."""

import io
import os
import sys
from collections.abc import Sequence
from errno import EINVAL, EPIPE
from importlib import import_module
from pathlib import Path

from tpc_core.errors import InputError, printable
from tpc_core.saving import NO_ROOM


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 when all went well, 1 when some rows failed and the rest were written, and 2 for a refusal."""
    for name in ("stdin", "stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # it was closed
            setattr(sys, name, Path(os.devnull).open("r+", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper) and name != "stdin":  # or Windows fails on β in a redirected stream
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        code = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
        return code
    except InputError as error:
        print(f"tpc: {printable(error)}", file=sys.stderr)
        return 2
    except OSError as error:
        is_closed = error.errno in (EPIPE, EINVAL) and not error.filename  # Windows gives EINVAL for a closed pipe
        if not is_closed and error.errno not in NO_ROOM:
            raise
        if not is_closed:  # a closed pipe is meant, as in `tpc batch list.csv | head`
            print(f"tpc: The output could not be written: {error.strerror}.", file=sys.stderr)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0 if is_closed else 2
    except KeyboardInterrupt:
        return 130


def _run(argv: Sequence[str]) -> int:
    """Return the command's exit code. Its imports are here, so that Ctrl+C during them is quiet too."""
    from tpc_core.cli.arguments import HELP_ALL, parser
    from tpc_core.cli.output import progress_line
    from tpc_core.cli.tables import naming_flags

    arguments = parser(HELP_ALL in argv).parse_args(argv)
    with naming_flags(), progress_line():
        return int(import_module(f"tpc_core.cli.{arguments.command}").run(arguments))
