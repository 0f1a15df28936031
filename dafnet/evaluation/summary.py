"""An evaluation as plain text."""

from collections.abc import Mapping, Sequence

from dafnet.evaluation.run import Evaluation


def summary(evaluation: Evaluation) -> str:
    """The scores, the confusion matrix and the faults by cause, as aligned tables."""
    tables = [_table([(name, _formatted(name, n)) for name, n in _shown(evaluation).items()])]
    if confusion := evaluation.confusion:
        heading = ["true \\ named", *next(iter(confusion.values()))]
        rows = [[true, *map(str, counts.values())] for true, counts in confusion.items()]
        tables.append(_table([heading, *rows]))
    if causes := evaluation.causes.most_common():
        tables.append(_table([("fault", "count"), *((cause, str(n)) for cause, n in causes)]))
    return "\n\n".join(tables)


def comparison(evaluations: Mapping[str, Evaluation]) -> str:
    """One table, with a row for each measure and a column for each evaluation."""
    columns = [_shown(evaluation) for evaluation in evaluations.values()]
    names = dict.fromkeys(name for scores in columns for name in scores)
    rows = [[name, *(_formatted(name, scores.get(name)) for scores in columns)] for name in names]
    return _table([["", *evaluations], *rows])


def _shown(evaluation: Evaluation) -> dict[str, float]:
    """Words without a script get no row of their own. They count in `read`."""
    return {name: value for name, value in evaluation.scores.items() if name != "read_None"}


def _formatted(name: str, value: float | None) -> str:
    if value is None:
        return "-"
    return str(value) if name == "images" else f"{value:.4f}"


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
