from itertools import count

from dafnet.batch.pool import AHEAD_PER_WORKER, ordered_map


def test_only_a_bounded_number_of_items_is_taken_ahead():
    items = count()
    results = ordered_map(lambda number: number * 2, items, workers=2)
    assert [next(results) for _ in range(50)] == list(range(0, 100, 2))
    results.close()
    assert next(items) <= 50 + 2 * AHEAD_PER_WORKER
