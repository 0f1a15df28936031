"""The pictures and masks of a labelled set, decoded."""

from pathlib import Path

import numpy as np

from dafnet.errors import DataError, InputError


def load_pixels(path: Path, as_stored: bool = False) -> np.ndarray:
    from PIL import Image

    from dafnet.inputs import load_image
    from dafnet.inputs.pixels import to_rgb

    try:
        if not as_stored:
            return load_image(path)
        with Image.open(path) as image:
            image.load()
            return to_rgb(image)
    except InputError as error:
        raise DataError(str(error)) from error
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise DataError(f"{path}: cannot be read as a picture ({error})") from error
