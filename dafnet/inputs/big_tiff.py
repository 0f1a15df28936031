"""Big-endian BigTIFFs. Pillow can decode them, but knows the header in the other order only."""

from typing import Any, BinaryIO

from PIL import Image
from PIL.TiffImagePlugin import ImageFileDirectory_v2, TiffImageFile

_ORIENTATION = 274


def first_directory(file: BinaryIO) -> Any:
    """Pillow's reader of any TIFF's directories, with `next` at the first one."""
    file.seek(0)
    header = file.read(16)
    if b"+" not in header[2:4]:
        return ImageFileDirectory_v2(header[:8])
    return ImageFileDirectory_v2(b"II+\0" + header[4:], prefix=header[:2])


class BigEndianBigTiff(TiffImageFile):
    def __init__(self, file: BinaryIO) -> None:
        self._directory = first_directory(file)
        file.seek(0)
        super().__init__(file)

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, self._directory if name == "tag_v2" else value)

    def getexif(self) -> Image.Exif:
        """Only the orientation, as Pillow's reader of EXIF mistakes the header too."""
        exif = Image.Exif()
        exif[_ORIENTATION] = self.tag_v2.get(_ORIENTATION, 1)
        return exif
