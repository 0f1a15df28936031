"""Files on their way in and out: bounded bodies, and names that stay text."""

import re
import unicodedata
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from pathlib import Path, PurePosixPath
from typing import BinaryIO
from urllib.parse import quote

from starlette.datastructures import UploadFile
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.types import Message, Receive, Scope, Send

from dafnet.server.settings import MEGABYTE, Refusal

_OFFICE = "application/vnd.openxmlformats-officedocument"
MEDIA_TYPES = {
    "json": "application/json",
    "txt": "text/plain; charset=utf-8",
    "md": "text/markdown; charset=utf-8",
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
    "epub": "application/epub+zip",
    "pdf": "application/pdf",
    "hocr": "text/vnd.hocr+html; charset=utf-8",
    "alto": "application/xml",
    "csv": "text/csv; charset=utf-8",
}
_OPTIONS = ("format", "mode", "keep", "partial")
_MAX_NAME = 200
_MAX_HEADER_CHARACTERS = 400
# Controls, and the marks that turn the text after them around, as in a disguised suffix.
_HIDDEN = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def bounded(request: Request, megabytes: int) -> Request:
    """The request, whose body is refused as soon as it is known to be larger."""
    refusal = Refusal(413, f"the request is over the limit of {megabytes} MB")
    left = megabytes * MEGABYTE
    if int(request.headers.get("content-length", 0)) > left:
        raise refusal

    async def receive() -> Message:
        nonlocal left
        message = await request.receive()
        if (left := left - len(message.get("body", b""))) < 0:
            raise refusal
        return message

    return Request(request.scope, receive)


@asynccontextmanager
async def uploaded(request: Request, megabytes: int) -> AsyncIterator[tuple[str, BinaryIO]]:
    """The name and content of the field `file`. A large one waits in a file without a name."""
    async with bounded(request, megabytes).form(max_files=1) as form:
        if not isinstance(upload := form.get("file"), UploadFile):
            raise Refusal(422, "send the document as the multipart field `file`")
        if option := next((key for key in form if key in _OPTIONS), None):
            raise Refusal(422, f"give `{option}` in the address, as ?{option}=…, not in the form")
        name = _HIDDEN.sub("", upload.filename or "").replace("\\", "/").rpartition("/")[2]
        yield unicodedata.normalize("NFC", name[-_MAX_NAME:]).strip() or "document", upload.file


def header_text(text: str) -> str:
    """Percent-encoded UTF-8, in which plain English stays readable."""
    return quote(text[:_MAX_HEADER_CHARACTERS].strip(), safe=" :;,()")


class Download(FileResponse):
    """A file named after an upload. `afterwards` runs also if the client leaves early."""

    def __init__(
        self,
        path: Path,
        name: str,
        suffix: str,
        media_type: str,
        afterwards: Callable[[], Awaitable[None]],
    ) -> None:
        super().__init__(path, media_type=media_type, filename=PurePosixPath(name).stem + suffix)
        self._afterwards = afterwards

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            await self._afterwards()
