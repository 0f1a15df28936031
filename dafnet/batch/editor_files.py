"""`page` and `labelme`: files to correct in an editor, each beside a picture of its name."""

import io
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

import numpy as np
from PIL import Image

from dafnet.atomic import WriteError, exists, write_whole, writing
from dafnet.batch.job import EDITOR_SUFFIXES, Job, as_unicode
from dafnet.inputs.kinds import is_result
from dafnet.inputs.pixels import orientation_of
from dafnet.results import Page
from dafnet.seal import is_untouched
from dafnet.writers import rasters

# What every editor opens. Any other picture, and each page of a document, becomes a JPEG.
_PLAIN_KINDS = {
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".png": "PNG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".bmp": "BMP",
}


def picture_name(name: str) -> PurePosixPath:
    """Below --out, for the page that results call `name`. Labels differ from it in the suffix."""
    own = PurePosixPath(name)
    return own if own.suffix.lower() in _PLAIN_KINDS else PurePosixPath(f"{name}.page.jpg")


def all_exist(job: Job, name: str) -> bool:
    if not job.editor_kinds:
        return True
    picture = _picture_path(job, name)
    labels = (picture.with_suffix(EDITOR_SUFFIXES[kind]) for kind in job.editor_kinds)
    return all(map(exists, (picture, *labels)))


def write_all(job: Job, name: str, source: Path, pixels: np.ndarray, page: Page) -> None:
    """Neither a corrected file nor a picture of the user's is ever replaced."""
    if not job.editor_kinds:
        return
    picture = _picture_path(job, name)
    with writing(picture):
        if not (exists(picture) and picture.samefile(source)):
            own_name = picture.name == PurePosixPath(name).name
            _write_picture(
                picture, _as_it_is(source, picture, pixels) if own_name else None, pixels
            )
    for kind in job.editor_kinds:
        path = picture.with_suffix(EDITOR_SUFFIXES[kind])
        with writing(path):
            if not exists(path) or is_untouched(path.read_bytes()):
                write_whole(path, _encode(kind, page, as_unicode(picture.name), source))
            elif not job.skip_existing:
                remedy = "move it away, or keep it with --skip-existing"
                raise WriteError(f"{path} is not replaced, as it may hold corrections; {remedy}")


def _picture_path(job: Job, name: str) -> Path:
    assert job.out is not None
    return job.out / picture_name(name)


def _encode(kind: str, page: Page, picture: str, source: Path) -> bytes:
    from dafnet.writers.labelme import labelme_json
    from dafnet.writers.page_xml import page_xml

    if kind == "labelme":
        return labelme_json(page, picture)
    # The picture's time and not the clock's, so that a second run gives the same bytes.
    return page_xml(page, picture, datetime.fromtimestamp(source.stat().st_mtime, UTC))


def _as_it_is(source: Path, target: Path, pixels: np.ndarray) -> bytes | None:
    """The input's own bytes, if an editor that knows no EXIF shows them as they were read."""
    try:
        with Image.open(source) as image:
            same = image.size == pixels.shape[1::-1] and orientation_of(image) == 1
            same = same and image.format == _PLAIN_KINDS[target.suffix.lower()]
    except (OSError, ValueError, Image.DecompressionBombError):
        return None
    return source.read_bytes() if same else None


def _write_picture(path: Path, data: bytes | None, pixels: np.ndarray) -> None:
    data = data or _encode_picture(pixels, _PLAIN_KINDS[path.suffix.lower()])
    if exists(path):
        with path.open("rb") as file:
            if file.read() == data:
                return
            if not is_result(file):
                raise WriteError(f"{path} is another picture; choose another output folder")
    write_whole(path, data)


def _encode_picture(pixels: np.ndarray, kind: str) -> bytes:
    if kind in ("JPEG", "PNG"):
        return rasters.jpeg(pixels) if kind == "JPEG" else rasters.png(pixels)
    Image.fromarray(pixels).save(file := io.BytesIO(), kind)
    return file.getvalue()
