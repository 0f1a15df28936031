import io

import numpy as np
import pikepdf
import pytest
from PIL import Image

# The transposition that stores an upright picture under each EXIF orientation.
STORED = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_90,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_270,
}


def saved(image, kind, **options):
    buffer = io.BytesIO()
    image.save(buffer, kind, **options)
    return buffer.getvalue()


def oriented(image, orientation, kind, **options):
    exif = Image.Exif()
    exif[0x0112] = orientation
    stored = image.transpose(STORED[orientation]) if orientation in STORED else image
    return saved(stored, kind, exif=exif, **options)


def bilevel(image):
    return image.convert("1", dither=Image.Dither.NONE)


def deep(image, most):
    return Image.fromarray((np.asarray(image.convert("L")) / 255 * most).round().astype(np.uint16))


def cut_out(image, shade):
    """The ink as one colour, with the same colour hidden in the transparent ground."""
    picture = Image.new("RGBA", image.size, (shade,) * 3)
    picture.putalpha(image.convert("L").point(lambda value: 255 - value))
    return picture


def rotated_pdf(image, degrees):
    data = saved(image.rotate(degrees, expand=True), "PDF", resolution=200, quality=95)
    with pikepdf.open(io.BytesIO(data)) as pdf:
        pdf.pages[0].Rotate = degrees
        pdf.save(buffer := io.BytesIO())
    return buffer.getvalue()


def heic(image):
    pillow_heif = pytest.importorskip("pillow_heif")
    pillow_heif.from_pillow(image).save(buffer := io.BytesIO(), quality=90)
    return buffer.getvalue()


KINDS = {
    "jpeg": lambda image: saved(image, "JPEG", quality=95),
    "progressive jpeg": lambda image: saved(image, "JPEG", quality=95, progressive=True),
    "cmyk jpeg": lambda image: saved(image.convert("CMYK"), "JPEG", quality=95),
    "grey jpeg": lambda image: saved(image.convert("L"), "JPEG", quality=95),
    "multi-picture jpeg": lambda image: saved(
        image, "MPO", quality=95, save_all=True, append_images=[Image.new("RGB", (8, 8))]
    ),
    "png": lambda image: saved(image, "PNG"),
    "1-bit png": lambda image: saved(bilevel(image), "PNG"),
    "palette png": lambda image: saved(image.quantize(64), "PNG"),
    "16-bit png": lambda image: saved(deep(image, 65535), "PNG"),
    "transparent png": lambda image: saved(cut_out(image, 0), "PNG"),
    "transparent grey png": lambda image: saved(cut_out(image, 0).convert("LA"), "PNG"),
    "transparent png, white text": lambda image: saved(cut_out(image, 255), "PNG"),
    "webp": lambda image: saved(image, "WEBP", quality=95),
    "heic": heic,
    "avif": lambda image: saved(image, "AVIF", quality=90, speed=10, max_threads=1),
    "bmp": lambda image: saved(image, "BMP"),
    "gif": lambda image: saved(image, "GIF"),
    "transparent gif": lambda image: saved(cut_out(bilevel(image), 0), "GIF"),
    "lzw tiff": lambda image: saved(image, "TIFF", compression="tiff_lzw"),
    "big tiff": lambda image: saved(image, "TIFF", big_tiff=True),
    "group 4 tiff": lambda image: saved(bilevel(image), "TIFF", compression="group4"),
    "12 bits in a 16-bit tiff": lambda image: saved(deep(image, 4095), "TIFF"),
    "float tiff": lambda image: saved(image.convert("F").point(lambda v: v / 255), "TIFF"),
    "jpeg 2000": lambda image: saved(image, "JPEG2000"),
    "ppm": lambda image: saved(image, "PPM"),
    **{f"pdf at {turn}": lambda image, t=turn: rotated_pdf(image, t) for turn in (0, 90, 180, 270)},
    **{
        f"orientation {number}": lambda image, n=number: oriented(image, n, "JPEG", quality=95)
        for number in range(1, 9)
    },
}


@pytest.fixture(scope="session")
def clean(render):
    return render("আমার দেশ\nMarket 24", em=48, ink=(0, 0, 0))


@pytest.fixture(scope="session", params=KINDS)
def encoded(request, clean):
    """The name of a kind of file, and the clean picture as such a file."""
    return request.param, KINDS[request.param](Image.fromarray(clean))


@pytest.fixture(scope="session")
def save():
    return saved


@pytest.fixture(scope="session")
def save_oriented():
    return oriented
