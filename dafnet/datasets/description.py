"""A short summary of a labelled set, so that users can check that it was parsed as intended."""

from collections import Counter
from collections.abc import Sequence

from dafnet.datasets.samples import Sample, WordLabel

_EXAMPLES, _EXAMPLE_LENGTH = 4, 40


def describe_set(source: object, format_name: str, samples: Sequence[Sample]) -> str:
    words = [word for sample in samples for word in sample.words or ()]
    kept = [word for word in words if not word.ignore]
    regions = [region for sample in samples for region in sample.regions or ()]
    counts = {
        "pictures": len(samples),
        "with a text of their own": sum(sample.text is not None for sample in samples),
        "with a mask": sum(sample.mask is not None for sample in samples),
        "without text": sum(sample.words == () for sample in samples),
        "words": sum(not word.line for word in kept),
        "lines": sum(word.line for word in kept),
        "unchecked or ignored": len(words) - len(kept),
        "regions": len(regions),
        "stories": sum(len({r.story for r in s.regions or ()} - {None}) for s in samples),
    }
    parts: list[Sample | WordLabel] = [*samples, *kept]
    rows = [f"{source}: read as {format_name}; {_listed(counts)}"]
    if scripts := Counter(filter(None, (each.script for each in parts))):
        rows.append(f"  scripts: {_listed(dict(scripts.most_common()))}")
    if kinds := Counter(region.kind for region in regions):
        rows.append(f"  regions: {_listed(dict(kinds.most_common()))}")
    if texts := [each.text for each in parts if each.text]:
        some = texts[:: -(-len(texts) // _EXAMPLES)]
        rows.append("  texts such as: " + ", ".join(map(_shown, some)))
    return "\n".join(rows)


def _listed(counts: dict[str, int]) -> str:
    return ", ".join(f"{_printable(name)} {count:,}" for name, count in counts.items() if count)


def _shown(text: str) -> str:
    return f'"{_printable(text[:_EXAMPLE_LENGTH])}{"…" * (len(text) > _EXAMPLE_LENGTH)}"'


def _printable(text: str) -> str:
    return "".join(" " if c < " " or "\x7f" <= c <= "\x9f" else c for c in text)
