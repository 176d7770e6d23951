"""A plan is plain data: which rows are the header, which way the table runs, what each column is, what is left out."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from tpc_core.errors import InputError, quoted
from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.notes import Answer, Note, OpenQuestion, Question
from tpc_core.tables.peak_names import meant
from tpc_core.text import listed


@dataclass
class Column:
    index: int  # from 0
    heading: str
    role: str = "ignore"  # a key of vocabulary.ROLES
    unit: str = ""
    form: str = ""  # of a melting point or an enthalpy, as the heading writes it
    position: str = ""  # of an amount
    label: str = ""  # whose values these are: a fat's when the table runs down, else an acid's or a temperature's
    is_negative: bool = False  # of enthalpies: the instrument gives melting a minus sign
    is_corrected: bool = False
    is_set_aside: bool = False  # the user gave it the role ignore

    @property
    def number(self) -> int:
        return self.index + 1

    @property
    def title(self) -> str:
        return quoted(self.heading) if self.heading else f"number {self.number}"


class LeftOut(NamedTuple):
    row: int
    reason: str  # a clause: "it is a total"
    column: int | None = None  # None for the whole row


@dataclass
class Block:
    """One of several tables that stand below one another."""

    title: str
    header: Row | None
    columns: list[Column] = field(default_factory=list)  # of amounts, as its own header names them


@dataclass
class Plan:
    kind: str  # a key of vocabulary.ROLES_OF
    direction: str = "down"
    header_rows: tuple[int, ...] = ()
    first_row: int = 1  # what stands above it is the header, or a title
    columns: list[Column] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    must_count: set[int] = field(default_factory=set)  # rows that the user has asked to keep
    notes: list[Note] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    implied: dict[int, str] = field(default_factory=dict)  # a row → what a line above says of it: a form, or trans
    blocks: dict[int, Block] = field(default_factory=dict)  # by the row at which each starts
    meanings: dict[str, str] = field(default_factory=dict)  # of names and letters, from the user or a legend
    unknown_names: list[str] = field(default_factory=list)
    only: tuple[str, ...] = ()  # what the user has asked for
    fats: list[str] = field(default_factory=list)  # all that the table names
    chosen: set[str] = field(default_factory=set)  # those of them that are read
    chosen_rows: set[int] = field(default_factory=set)  # where those stand, if the user chose them
    names: str = "tag"  # the role of its names: tag or acid
    letters: str | None = None  # the alphabet that the user chose, or that the file's layout implies
    likely_letters: str | None = None  # the alphabet for ambiguous codes, as the other rows show it
    decimal: str = ""
    degrees: str = ""  # of a curve's temperatures
    repeats: str = ""  # what to take of a fat that is on several rows: latest or median
    basis: str = ""  # as the user chose it; the table's own word is in its columns
    are_percentages: bool = True  # or peak areas, which need not sum to 100
    default_name: str = ""  # for a fat that the table does not name
    is_original: bool = False  # the original calculator's table of measurements
    is_recognised: bool = True  # the columns that its kind needs were found
    has_known_header: bool = False

    def all(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def index(self, role: str) -> int | None:
        return next((column.index for column in self.columns if column.role == role), None)

    def meant(self, name: str) -> str:
        return meant(name, self.meanings, self.names) if self.meanings else name

    def explained(self, name: str, error: InputError) -> str:
        """Return why a name cannot be read, with the meaning that it was given."""
        said = f"By a footnote or a correction, {quoted(name)} is {quoted(self.meant(name))}. "
        return f"{said if self.meant(name) != name else ''}{error}"

    def ask(self, text: str, *answers: Answer) -> None:
        self.questions.append(Question(text, answers))


@dataclass(frozen=True, eq=False)
class Table:
    """The cells, and the plan for reading them."""

    grid: Grid
    plan: Plan
    is_turned: bool = False  # the grid's rows are the file's columns

    @cached_property
    def rows(self) -> list[Row]:
        """Return the rows that stand below the header."""
        return [row for row in self.grid.rows if row.number >= self.plan.first_row]

    def kept_rows(self) -> list[Row]:
        left_out = {each.row for each in self.plan.left_out if each.column is None}
        return [row for row in self.rows if row.number not in left_out]

    @property
    def notes(self) -> list[Note]:
        return [*self.grid.notes, *self.plan.notes]

    def place(self, *numbers: int) -> str:
        """Return a place in words, such as row 3, or rows 3 and 4. It says columns when the grid was turned."""
        word = "column" if self.is_turned else "row"
        return f"{word if len(numbers) == 1 else word + 's'} {listed(numbers)}"

    def problem(self, row: int, cause: object) -> str:
        return f"{self.place(row).capitalize()}: {cause}"

    def refusal(self, row: int, what: str, cause: object) -> OpenQuestion:
        text = f"{self.place(row).capitalize()} of the {what}: {cause}"
        return OpenQuestion(Question(text, (Answer("Leave it out", {"skip_rows": [row]}),)))

    def leave_out(self, rows: Iterable[int], reason: str) -> None:
        if numbers := tuple(row for row in rows if row not in self.plan.must_count):
            self.plan.left_out += [LeftOut(number, reason) for number in numbers]
            verb = "was" if len(numbers) == 1 else "were"
            text = f"{self.place(*numbers).capitalize()} {verb} left out, because {reason}."
            self.plan.notes.append(Note("left_out", text, numbers))

    def check_settled(self) -> None:
        if self.plan.questions:
            raise OpenQuestion(self.plan.questions[0])
        if not self.rows:
            raise InputError("The table is empty: it has no rows of data.")
        if not self.kept_rows():
            raise InputError(f"All the rows were left out. The first, because {self.plan.left_out[0].reason}.")

    def check_width(self, row: Row) -> None:
        """Refuse a row of the wrong width.

        A decimal comma that was taken for a separator moves the cells to its right.
        """
        if len(row.cells) > self._header_width > 0 and self.grid.separator == "comma" and not self.plan.is_original:
            raise InputError(
                "It has more cells than the header. Give each column a name. If your numbers have decimal commas, "
                "separate the cells by semicolons or tabs."
            )
        ends_in_a_value = self.grid.separator == "spaces" and self.plan.columns[-1].role not in ("acid", "tag")
        if ends_in_a_value and 1 < len(row.cells) < len(self.plan.columns):
            raise InputError("It has fewer values than the other rows. Write a dash where a value is missing.")

    @cached_property
    def _header_width(self) -> int:
        headed = [column.number for column in self.plan.columns if column.heading or column.is_corrected]
        above = [len(row.cells) for row in self.grid.head if row.number + 1 in self.plan.header_rows]
        return max(headed + above) if headed else 0
