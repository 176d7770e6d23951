"""What the reader tells the user, and what it asks."""

import json
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from tpc_core.errors import InputError
from tpc_core.tables.corrections import as_runs, flag_of
from tpc_core.text import listed


@dataclass(frozen=True)
class Note:
    """One sentence or two. Pages and the command choose notes by `kind`, never by their words."""

    kind: Literal["file", "layout", "letters", "left_out", "assumed", "warning"]
    text: str
    rows: tuple[int, ...] = ()  # as a spreadsheet numbers them

    def __str__(self) -> str:
        return self.text


class Answer(NamedTuple):
    label: str  # for a button; empty when `options` are only an example of what to give
    options: Mapping[str, Any]  # keyword arguments of a reader


class Question(NamedTuple):
    """A doubt that only the user can settle."""

    text: str
    answers: tuple[Answer, ...] = ()

    def with_flags(self, prefix: str = "") -> str:
        """Return the question for the command. A second table has its flags under a prefix, as in --measured-column."""
        if not self.answers:
            return self.text
        ways = [
            _flags(each.options, prefix) + (f" ({each.label.rstrip('.')})" if each.label else "")
            for each in self.answers
        ]
        return f"{self.text} To settle it, add {listed(ways, 'or')}."


class OpenQuestion(InputError):
    def __init__(self, question: Question) -> None:
        self.question = question
        keywords = [
            f"{name}={_literal(value)}" for each in question.answers[:1] for name, value in each.options.items()
        ]
        in_python = f" In Python, the first of these is {', '.join(keywords)}." if keywords else ""
        super().__init__(question.with_flags() + in_python)

    def __reduce__(self) -> tuple[type, tuple[Question]]:
        return OpenQuestion, (self.question,)


def ask(text: str, *answers: Answer) -> OpenQuestion:
    return OpenQuestion(Question(text, answers))


def _flags(options: Mapping[str, Any], prefix: str) -> str:
    words = []
    for name, value in options.items():
        if isinstance(value, Mapping):
            texts = [f"{left}={right}" for left, right in value.items()]
        else:
            texts = value if name == "only" else [as_runs(value) if isinstance(value, list) else str(value)]
        words += [f"{flag_of(name, prefix)} {shlex.quote(text)}" for text in texts]
    return " ".join(words)


def _literal(value: Any) -> str:
    if isinstance(value, list) and len(value) > 5:
        return json.dumps(as_runs(value))
    return repr(value).replace("'", '"') if isinstance(value, dict | list) else json.dumps(value, ensure_ascii=False)


def warnings_in(notes: Iterable[object]) -> list[str]:
    return list(dict.fromkeys(str(note) for note in notes if isinstance(note, Note) and note.kind == "warning"))
