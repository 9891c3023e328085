"""What is wrong with a file, gathered into one report."""

from collections.abc import Iterable
from dataclasses import dataclass

from schedule32.errors import InputError

MOST_PROBLEMS_LISTED = 10_000
_LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Problem:
    """Rows count from 1, as a spreadsheet shows them. Row 0 stands for the whole file."""

    file: str
    row: int
    column: str
    value: str
    message: str

    def __str__(self) -> str:
        place = [
            self.file,
            f"row {self.row}" if self.row else "",
            f"column {self.column}" if self.column else "",
            f"value '{excerpt(self.value)}'" if self.value else "",
        ]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class TableError(InputError):
    """Every problem found. `total` also counts any beyond the first 10,000."""

    def __init__(self, problems: Iterable[Problem], total: int = 0) -> None:
        self.problems = list(problems)
        self.total = max(total, len(self.problems))
        heading = [f"{self.total:,} problems were found."] if self.total > 1 else []
        super().__init__("\n".join(heading + self.messages(MOST_PROBLEMS_LISTED)))

    def messages(self, limit: int = 100) -> list[str]:
        """A line for each problem, as a form would list them."""
        lines = [str(problem) for problem in self.problems[:limit]]
        more = self.total - len(lines)
        return [*lines, f"There are {more:,} more."] if more else lines


def refusal(file: str, message: str, *, row: int = 0) -> TableError:
    """An error about a whole file."""
    return TableError([Problem(file, row, "", "", message)])


def excerpt(value: str) -> str:
    """A value made short and safe enough to print."""
    short = value if len(value) <= _LONGEST_QUOTE else f"{value[:_LONGEST_QUOTE]}…"
    return "".join(character if character.isprintable() else " " for character in short)
