from dataclasses import dataclass

from django.core.cache import cache

from banding.models import Job
from casework.models import Case


@dataclass(frozen=True)
class JobProgress:
    stage: str
    percent: int
    is_a_retry: bool


def progress_of(case: Case) -> JobProgress | None:
    job = Job.objects.filter(case_id=case.pk).first()
    if job is None:
        return None
    stage, percent = cache.get(job.cache_key, (job.stage, job.percent))
    return JobProgress(stage or "Waiting to start", percent, is_a_retry=job.attempts > 1)
