import json

import numpy as np
import pytest
from PIL import Image

WORDS = {"জল": "bangla", "কম": "bangla", "no": "latin", "exit": "latin"}
SHAPES = {
    "reader": {"widths": [16, 16, 32], "blocks": [0, 0, 0], "sequence_width": 32}
    | {"sequence_blocks": 1, "context": []},
    "script": {"width": 4},
    "paper/script": {"width": 4},
    "binarizer": {"widths": [4, 8, 16, 16], "blocks": [0, 1, 0]},
    "paper/image-binarizer": {"widths": [4, 8], "blocks": [1]},
    "paper/word-binarizer": {"widths": [4, 8], "blocks": [1]},
}


@pytest.fixture(scope="session")
def labelled(tmp_path_factory, render):
    """`labelled(*labels, count=40)`: a set of one-word pictures, every other one light on dark.

    The labels are among `text`, `script`, `mask` and `words`.
    """

    def write(*labels, count=40, seed=0, light=None):
        folder, random, rows = tmp_path_factory.mktemp("set"), np.random.default_rng(seed), []
        for number in range(count):
            text, script = list(WORDS.items())[number // 2 % len(WORDS)]
            em, margin = int(random.integers(34, 48)), int(random.integers(4, 8))
            colours = [random.integers(0, 80, 3), random.integers(170, 256, 3)]
            is_light = number % 2 if light is None else light
            picture = render(text, em, margin, 1, *colours[:: -1 if is_light else 1])
            mask = render(text, em, margin, 1, (0,) * 3, (255,) * 3)[..., 0] > 127
            Image.fromarray(picture).save(folder / f"{number}.png")
            Image.fromarray(mask).convert("L").save(folder / f"{number}-mask.png")
            right, bottom = (side - margin for side in mask.shape[::-1])
            polygon = [[margin, margin], [right, margin], [right, bottom], [margin, bottom]]
            row = {"text": text, "script": script, "mask": f"{number}-mask.png"}
            row["words"] = [{"polygon": polygon}]
            rows.append({"image": f"{number}.png"} | {label: row[label] for label in labels})
        (folder / "labels.jsonl").write_text("\n".join(map(json.dumps, rows)))
        return folder

    return write


@pytest.fixture
def call(tmp_path):
    """Arguments that train a shipped config at a tiny size into `run`, on a labelled set alone."""

    def build(config, root, steps, *more):
        options = {f"model.shape.{key}": value for key, value in SHAPES[config].items()}
        options |= {"data.root": root, "data.real_share": [1, 1], "data.batch_size": 4}
        options |= {"trainer.default_root_dir": tmp_path / "run", "trainer.max_steps": steps}
        options |= {"trainer.accelerator": "cpu", "trainer.precision": "32-true"}
        if config in ("binarizer", "paper/image-binarizer"):
            options["data.size"] = [64, 64]
        given = [f"--{key}={value}" for key, value in options.items()]
        return ["train", "--config", config, *given, *map(str, more)]

    return build
