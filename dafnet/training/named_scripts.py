"""`model.classes: []`: a script classifier for whichever scripts its labelled sets name."""

import logging
from collections import Counter
from collections.abc import Collection
from pathlib import Path

from dafnet.datasets import read_set
from dafnet.errors import DataError
from dafnet.text.alphabet import NOT_TEXT, SCRIPTS
from dafnet.training.data.real_crops import labels_of

log = logging.getLogger(__name__)


def named_scripts(sets: Collection[Path]) -> list[str]:
    """In alphabetical order. Without sets, the classes that can be rendered."""
    if not sets:
        return [*SCRIPTS, NOT_TEXT]
    labels = (label for path in sets for label in labels_of(read_set(path)))
    counts = Counter(label.script for label in labels if label.script)
    scripts = sorted(counts.keys() - {NOT_TEXT})
    if len(scripts) < 2:
        named = f"only {scripts[0]}" if scripts else "no script"
        raise DataError(
            f"{', '.join(map(str, sets))}: names {named}, and a classifier needs two; "
            "label more, or give --model.classes"
        )
    log.info("classes, with their words: %s", ", ".join(f"{s} {counts[s]}" for s in scripts))
    return scripts
