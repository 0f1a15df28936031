"""The server's limits, and its refusals. It imports no large library, so `--help` is quick."""

from dataclasses import dataclass

MEGABYTE = 1 << 20


@dataclass(frozen=True)
class Limits:
    """What the server takes on.

    Attributes:
        upload_megabytes: Of one request's body.
        pages: Of a job.
        direct_pages: Of a document that is read while its request waits.
        queue: Documents that are being sent, are waiting or are being read.
        job_hours: How long a job that is not kept stays after it has ended.
        page_seconds: How long a worker may spend on one page.
    """

    upload_megabytes: int = 1024
    pages: int = 5000
    direct_pages: int = 500
    queue: int = 500
    job_hours: float = 24
    page_seconds: float = 600


class Refusal(Exception):
    """A request gets this status, with `detail` as its cause."""

    def __init__(self, status: int, detail: str, headers: dict[str, str] | None = None) -> None:
        super().__init__(detail)
        self.status, self.detail, self.headers = status, detail, headers
