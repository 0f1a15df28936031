"""`page` and `labelme`: files to correct in an editor, each beside a picture of its name."""

import io
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

import numpy as np
from PIL import Image

from dafnet.batch.job import Job, as_unicode
from dafnet.batch.outputs.ledger import Ledger
from dafnet.inputs.kinds import is_result
from dafnet.inputs.pixels import orientation_of
from dafnet.results import Page
from dafnet.system.atomic import WriteError, exists, writing
from dafnet.writers import rasters
from dafnet.writers.formats import FORMATS

# What every editor opens. Any other picture, and each page of a document, becomes a JPEG.
_EDITOR_IMAGE_FORMATS = {
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".png": "PNG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".bmp": "BMP",
}


def picture_name(name: str) -> PurePosixPath:
    """The picture of the page `name`, below --out. Its label files differ only in the suffix."""
    path = PurePosixPath(name)
    is_supported = path.suffix.lower() in _EDITOR_IMAGE_FORMATS
    return path if is_supported else PurePosixPath(f"{name}.page.jpg")


def paths(job: Job, name: str) -> list[Path]:
    """The label files of a page."""
    kinds = job.editor_kinds
    return [_picture_path(job, name).with_suffix(FORMATS[kind].suffix) for kind in kinds]


def has_picture(job: Job, name: str) -> bool:
    return not job.editor_kinds or exists(_picture_path(job, name))


def write_all(
    job: Job, name: str, source: Path, pixels: np.ndarray, page: Page, ledger: Ledger
) -> None:
    if not job.editor_kinds:
        return
    picture = _picture_path(job, name)
    with writing(picture):
        if not (exists(picture) and picture.samefile(source)):
            keeps_name = picture.name == PurePosixPath(name).name
            data = _original_bytes(source, picture, pixels) if keeps_name else None
            _write_picture(picture, data, pixels, ledger)
    for kind, path in zip(job.editor_kinds, paths(job, name), strict=True):
        if not (job.skip_existing and ledger.is_current(path)):
            with writing(path):
                # The picture's time and not the clock's, so that a second run gives the same bytes.
                created = datetime.fromtimestamp(source.stat().st_mtime, UTC)
                encode = FORMATS[kind].load_writer()
                ledger.write(path, encode(page, as_unicode(picture.name), created))


def _picture_path(job: Job, name: str) -> Path:
    assert job.out is not None
    return job.out / picture_name(name)


def _original_bytes(source: Path, target: Path, pixels: np.ndarray) -> bytes | None:
    """The input's own bytes, if an editor that ignores EXIF would show the same pixels."""
    try:
        with Image.open(source) as image:
            same = image.size == pixels.shape[1::-1] and orientation_of(image) == 1
            same = same and image.format == _EDITOR_IMAGE_FORMATS[target.suffix.lower()]
    except (OSError, ValueError, Image.DecompressionBombError):
        return None
    return source.read_bytes() if same else None


def _write_picture(path: Path, data: bytes | None, pixels: np.ndarray, ledger: Ledger) -> None:
    """A picture of the user's is not even renamed, as it may be an input of this very run."""
    data = data or _encode_picture(pixels, _EDITOR_IMAGE_FORMATS[path.suffix.lower()])
    if ledger.is_unrecorded(path):
        with path.open("rb") as file:
            if file.read() == data:
                return
            if not is_result(file):
                raise WriteError(f"{path} is another picture; choose another output folder")
    ledger.write(path, data)


def _encode_picture(pixels: np.ndarray, kind: str) -> bytes:
    if kind in ("JPEG", "PNG"):
        return rasters.jpeg(pixels) if kind == "JPEG" else rasters.png(pixels)
    Image.fromarray(pixels).save(file := io.BytesIO(), kind)
    return file.getvalue()
