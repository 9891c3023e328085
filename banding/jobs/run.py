"""One run of a job, and what every job needs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime
from tempfile import TemporaryFile
from typing import IO, Any, Generic

from django.core.files import File
from django.utils import timezone

from banding.jobs.results import Result
from banding.models import Job
from casework.actions import perform
from casework.kinds import C
from casework.models import Document
from casework.tables import write_csv
from casework.tables.fast import Progress

Clock = Callable[[], datetime]


@dataclass(frozen=True)
class Run(Generic[C]):
    job: Job
    case: C
    progress: Progress
    clock: Clock = timezone.now

    def end(self, action: str, result: Result) -> None:
        """End the job with an action. It locks the job's row, so report no progress after it."""
        perform(self.case, action, user=None, now=self.clock(), arguments=result)

    def record(self, action: str, **given: Any) -> None:  # 0.1.0's form of `end`
        perform(self.case, action, user=None, now=self.clock(), given={**given, "job": self.job.pk})


@contextmanager
def opened(ids: Sequence[int], purpose: str) -> Iterator[list[tuple[str, IO[bytes]]]]:
    """Files from several cases are named with their case, since many are called sites.csv."""
    documents = Document.objects.filter(pk__in=ids, purpose=purpose).select_related("case")
    documents = documents.order_by("pk")
    is_mixed = len({document.case for document in documents}) > 1
    with ExitStack() as stack:
        yield [
            (
                f"{document.case} {document.name}" if is_mixed else document.name,
                stack.enter_context(document.file.open("rb")),
            )
            for document in documents
        ]


@contextmanager
def csv_file(
    name: str, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> Iterator["File[bytes]"]:
    with TemporaryFile() as file:
        write_csv(file, header, rows)
        file.seek(0)
        yield File(file, name=name)
