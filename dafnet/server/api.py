"""The routes below `/v1`. Their docstrings are the text of `/openapi.json`."""

import asyncio
import json
import secrets
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import suppress
from datetime import UTC, datetime
from enum import StrEnum
from typing import Annotated, Any, Literal, TypeVar

from fastapi import APIRouter, Depends, Header, Query, Request, Response
from fastapi.responses import FileResponse
from pydantic import BaseModel, Field
from starlette.requests import ClientDisconnect

from dafnet.choices import MODES
from dafnet.corrections.parsing import parse_row
from dafnet.datasets.label_files import BadLabel
from dafnet.results import Page
from dafnet.server.guards import set_cookie
from dafnet.server.service import Service
from dafnet.server.settings import Refusal
from dafnet.server.store import Record, StoredJob
from dafnet.server.transfer import MEDIA_TYPES, Download, bounded, header_text, uploaded
from dafnet.writers.formats import FORMATS
from dafnet.writers.web.proofreading import editing_entry, page_entry

Result = TypeVar("Result")
KEY_COOKIE = "dafnet_client"
_MIN_KEY = 16
_MAX_LABELS_MEGABYTES = 16
_PAGES_AT_ONCE = 20
Format = StrEnum("Format", list(MEDIA_TYPES))  # type: ignore[misc]
Mode = StrEnum("Mode", MODES)  # type: ignore[misc]
# The routes read their bodies themselves, so that a refusal does not wait for an upload.
_FILE = {"type": "string", "format": "binary", "description": "A picture or a PDF"}
_FORM = {"type": "object", "required": ["file"], "properties": {"file": _FILE}}
_UPLOAD = {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _FORM}}}}
_ROW = {"requestBody": {"content": {"application/json": {"schema": {"type": "object"}}}}}
_DOWNLOAD: dict[int | str, Any] = {200: {"content": {each: {} for each in MEDIA_TYPES.values()}}}


class Problem(BaseModel):
    detail: str = Field(description="The cause")


class JobStatus(BaseModel):
    id: str
    name: str
    status: Literal["reading", "done", "cancelled"]
    pages: int
    pages_done: int = Field(description="Those that were read or have failed")
    faults: list[str]
    created: datetime
    expires: datetime | None = Field(description="Null until it has ended, and if it is kept")
    keep: bool


class NewJob(JobStatus):
    key: str = Field(description="Send it as `X-Client-Key` in every call about this job")


router = APIRouter(prefix="/v1", responses={"4XX": {"model": Problem}, "5XX": {"model": Problem}})


async def _service(request: Request) -> Service:
    return request.app.state.service


async def client_key(request: Request, x_client_key: Annotated[str | None, Header()] = None) -> str:
    """The secret that a client's jobs belong to. A client without one gets a new one."""
    if x_client_key is not None and len(x_client_key) < _MIN_KEY:
        raise Refusal(400, f"X-Client-Key must be a secret of {_MIN_KEY} or more characters")
    cookie = request.cookies.get(KEY_COOKIE, "")
    return x_client_key or (cookie if len(cookie) >= _MIN_KEY else secrets.token_urlsafe(24))


TheService = Annotated[Service, Depends(_service)]
Key = Annotated[str, Depends(client_key)]


async def _job(job_id: str, service: TheService, key: Key) -> StoredJob:
    job = service.store.find(key, job_id)
    if job is None or not service.is_live(job.record):
        raise Refusal(404, "this client has no such job; send the `key` that came with it")
    return job


OwnJob = Annotated[StoredJob, Depends(_job)]


@router.post("/read", openapi_extra=_UPLOAD, response_class=Response, responses=_DOWNLOAD)
async def read(
    request: Request,
    service: TheService,
    key: Key,
    format: Format = Format["json"],
    mode: Mode = Mode["auto"],
    partial: Annotated[bool, Query(description="Answer also if some pages fail")] = False,
) -> Response:
    """Read a document, and answer with its result. Nothing of it is kept."""

    async def answer(job: StoredJob) -> Response:
        await service.read(job)
        if (faults := job.faults()) and not partial:
            raise Refusal(422, f"{job.record.name}: {'; '.join(faults)}")
        return await _download(service, job, format.value, lambda: service.delete(job))

    with service.admitted():
        job, record = await _received(request, service, key, mode.value, keep=False)
        try:
            if record.pages > (limit := service.limits.direct_pages):
                cause = f"its {record.pages} pages are over the limit of {limit}; use /v1/jobs"
                raise Refusal(413, f"{record.name}: {cause}")
            return await _while_connected(request, answer(job))
        except BaseException:
            await service.delete(job)
            raise


@router.post("/jobs", status_code=202, openapi_extra=_UPLOAD)
async def create_job(
    request: Request,
    response: Response,
    service: TheService,
    key: Key,
    mode: Mode = Mode["auto"],
    keep: Annotated[bool, Query(description="For proofreading, until it is deleted")] = False,
) -> NewJob:
    """Start to read a document."""
    with service.admitted():
        job, _ = await _received(request, service, key, mode.value, keep)
        record = job.update(is_transient=False)
        service.start(job)
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    if "x-client-key" not in request.headers:
        set_cookie(request, response, KEY_COOKIE, key)
    return NewJob(**vars(_status(service, job, record)), key=key)


@router.get("/jobs")
def list_jobs(service: TheService, key: Key) -> list[JobStatus]:
    """This client's jobs, the newest first."""
    statuses = []
    for job, record in sorted(service.store.jobs(key), key=lambda pair: -pair[1].created):
        with suppress(FileNotFoundError):
            statuses += [_status(service, job, record)] if service.is_live(record) else []
    return statuses


@router.get("/jobs/{job_id}")
def get_job(service: TheService, job: OwnJob) -> JobStatus:
    """A job's progress and faults."""
    return _status(service, job, job.record)


@router.post("/jobs/{job_id}/cancel")
async def cancel_job(service: TheService, job: OwnJob) -> JobStatus:
    """Read no further. The pages that were read stay."""
    service.cancel(job)
    return _status(service, job, job.record)


@router.delete("/jobs/{job_id}", status_code=204)
async def delete_job(service: TheService, job: OwnJob) -> None:
    """Remove the document, its pages and its corrections."""
    await service.delete(job)


@router.get("/jobs/{job_id}/result", response_class=Response, responses=_DOWNLOAD)
async def get_result(service: TheService, job: OwnJob, format: Format = Format["json"]) -> Response:
    """The pages that were read, with their corrections, once the job has ended."""
    if not job.record.ended:
        raise Refusal(409, f"{job.record.name}: it is still being read")
    return await _download(service, job, format.value)


@router.get("/jobs/{job_id}/input", response_class=Response)
def get_input(job: OwnJob) -> Response:
    """The file as it was sent."""
    return FileResponse(job.input, media_type="application/octet-stream", filename=job.record.name)


@router.put("/jobs/{job_id}/pages/{number}/labels", status_code=204, openapi_extra=_ROW)
async def put_labels(request: Request, service: TheService, job: OwnJob, number: int) -> None:
    """Replace a page's corrections by a row of `labels.jsonl`."""
    body = await bounded(request, _MAX_LABELS_MEGABYTES).body()
    if number not in job.done_pages():
        raise Refusal(404, f"{job.record.name}: page {number} was not read")
    try:
        row = json.loads(body)
        # Half a surrogate pair passes for JSON, but no format can hold it.
        json.dumps(row, ensure_ascii=False, allow_nan=False).encode()
        parse_row(row)
    except (BadLabel, ValueError, RecursionError) as error:
        raise Refusal(422, f"not a row of labels: {error!s:.200}") from None
    job.put_labels(number, row)


@router.get("/jobs/{job_id}/pages/{number}/picture", include_in_schema=False)
def get_picture(job: OwnJob, number: int) -> Response:
    if number not in job.done_pages() or not job.preview(number).exists():
        raise Refusal(404, f"{job.record.name}: page {number} has no picture")
    return FileResponse(job.preview(number), media_type="image/jpeg")


@router.get("/jobs/{job_id}/pages", include_in_schema=False)
def get_pages(service: TheService, job: OwnJob, start: int = 1) -> Response:
    """For the page: the next pages from `start`, as far as none before them is still being read."""
    record, done = job.record, job.done_pages()
    number, pages = max(1, start), list[dict[str, Any]]()
    while number <= record.pages and len(pages) < _PAGES_AT_ONCE:
        if number not in done and not record.ended:
            break
        if number in done and (data := job.page(number, done[number]).page):
            page, url = Page.from_dict(data), f"v1/jobs/{job.id}/pages/{number}"
            editing = editing_entry(page, record.paged, record.sha256, f"{url}/picture")
            picture = page_entry(page, record.paged) | {"proofreading": editing}
            pages.append({"picture": picture, "url": url, "labels": job.labels(number)})
        number += 1
    status = _status(service, job, record).model_dump(mode="json")
    answer = json.dumps({"job": status, "pages": pages, "next": number}, ensure_ascii=False)
    return Response(answer, media_type="application/json")


async def _received(
    request: Request, service: Service, key: str, mode: str, keep: bool
) -> tuple[StoredJob, Record]:
    async with uploaded(request, service.limits.upload_megabytes) as (name, upload):
        job = service.store.create(key, name, mode, keep)
        try:
            return job, await _while_connected(request, service.receive(job, upload))
        except BaseException:
            await service.delete(job)
            raise


async def _while_connected(request: Request, work: Coroutine[Any, Any, Result]) -> Result:
    """Work that is dropped if the client leaves. The request's body must have been read."""

    async def leaving() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    working, watching = asyncio.create_task(work), asyncio.create_task(leaving())
    try:
        await asyncio.wait([working, watching], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        watching.cancel()


async def _download(
    service: Service,
    job: StoredJob,
    format_name: str,
    afterwards: Callable[[], Awaitable[None]] | None = None,
) -> Response:
    path, notes = await service.write_result(job, format_name)

    async def remove() -> None:
        path.unlink(missing_ok=True)

    suffix, media_type = FORMATS[format_name].suffix, MEDIA_TYPES[format_name]
    response = Download(path, job.record.name, suffix, media_type, afterwards or remove)
    for name, texts in (("X-Dafnet-Faults", job.faults()), ("X-Dafnet-Notes", notes)):
        if texts:
            response.headers[name] = header_text("; ".join(texts))
    return response


def _status(service: Service, job: StoredJob, record: Record) -> JobStatus:
    expiry = service.expiry(record)
    return JobStatus(
        id=job.id,
        name=record.name,
        status="cancelled" if record.is_cancelled else "done" if record.ended else "reading",
        pages=record.pages,
        pages_done=len(job.done_pages()),
        faults=job.faults(),
        created=datetime.fromtimestamp(record.created, UTC),
        expires=datetime.fromtimestamp(expiry, UTC) if expiry else None,
        keep=record.keep,
    )
