"""Read a picture of one word or line with `reader.onnx` alone. See docs/onnx.md.

python examples/read_with_onnx.py dafnet/weights/reader.onnx word.png
"""

import json
import os
import re
import sys
import unicodedata
from itertools import groupby
from typing import Any

# ONNX Runtime would otherwise send usage events to Microsoft.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

import numpy as np
import onnxruntime
from PIL import Image, ImageOps


def prepare(picture: Image.Image, height: int) -> np.ndarray:
    """(1, height, width, 3) uint8 RGB: stretched, centred on grey, and of a standard contrast."""
    width = max(24, 4 * round(1.25 * height * picture.width / picture.height / 4))
    resized = picture.convert("RGB").resize((width, height), Image.Resampling.BILINEAR)
    centred = np.asarray(resized, float)
    centred -= centred.mean((0, 1))
    pixels = 128 + centred * 52 / max(5, centred.std())
    return pixels.round().clip(0, 255).astype(np.uint8)[None]


def to_unicode(classes: list[int], table: dict[str, Any]) -> str:
    text = "".join(table["pieces"][each] for each in classes)
    for rule in table["rules"]:
        put = "".join(part if isinstance(part, str) else rf"\g<{part}>" for part in rule["put"])
        count = 1
        while count:
            text, count = re.subn(rule["find"], put, text)
    return unicodedata.normalize("NFC", text)


def read(model: str, path: str) -> str:
    session = onnxruntime.InferenceSession(model, providers=["CPUExecutionProvider"])
    metadata = session.get_modelmeta().custom_metadata_map
    if "to_unicode" not in metadata:
        sys.exit(f"{model}: has no `to_unicode`; write it again with `dafnet export`")
    height = json.loads(metadata["settings"])["shape"]["height"]
    crop = prepare(ImageOps.exif_transpose(Image.open(path)), height)
    (logits,) = session.run(["symbols"], {"images": crop})
    # Greedy CTC: each frame's best class, without repeats. The blank's piece is empty.
    classes = [each for each, _ in groupby(logits[0].argmax(1).tolist())]
    return " ".join(to_unicode(classes, json.loads(metadata["to_unicode"])).split())


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.stdout.buffer.write(f"{read(*sys.argv[1:])}\n".encode())
