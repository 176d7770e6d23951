"""Writes a file whole or not at all."""

import os
import shutil
from contextlib import suppress
from errno import EDQUOT, EFBIG, ENOSPC
from pathlib import Path
from uuid import uuid4

from tpc_core.errors import InputError, quoted

NO_ROOM = (ENOSPC, EDQUOT, EFBIG)


def save_whole(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file. The new file takes the old one's place only when all of it is on the disk."""
    try:
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe must not be replaced
            Path(path).write_bytes(content)
        else:
            _replace(Path(path).resolve(), content)
    except (OSError, TypeError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "that is not a path"
        is_full = getattr(error, "errno", None) in NO_ROOM
        advice = "Free some space, or choose another disk." if is_full else "Close it, or choose another name."
        raise InputError(f"Cannot write {quoted(path, 200)}: {cause}. {advice}") from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".{uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            target.open("ab").close()  # a file that is read-only stays as it is
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
