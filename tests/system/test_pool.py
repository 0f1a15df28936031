import os
import signal
import subprocess
import sys
from functools import partial
from itertools import count

import pytest

from dafnet.system.pool import (
    AHEAD_PER_WORKER,
    CAN_FORK,
    _bundles,
    bundled_map,
    forked_map,
    ordered_map,
)

forks = pytest.mark.skipif(not CAN_FORK, reason="needs fork")


@pytest.mark.parametrize(
    "mapping", [ordered_map, pytest.param(partial(forked_map, on_crash=str), marks=forks)]
)
def test_only_a_bounded_number_of_items_is_taken_ahead(mapping):
    items = count()
    results = mapping(lambda number: number * 2, items, workers=2)
    assert [next(results) for _ in range(50)] == list(range(0, 100, 2))
    results.close()
    assert next(items) <= 50 + 2 * AHEAD_PER_WORKER


@forks
@pytest.mark.slow
def test_a_worker_that_is_killed_once_loses_nothing(tmp_path):
    def work(number):
        if number == 5 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return number

    assert list(forked_map(work, range(60), 3, on_crash=str)) == list(range(60))


@forks
@pytest.mark.slow
def test_workers_end_when_their_parent_is_killed():
    program = """
import os
from dafnet.system.pool import forked_map
results = forked_map(abs, range(99), 2, abs)
next(results)
os.kill(os.getpid(), 9)
"""
    # The pipe closes only when the last process that holds it has ended.
    done = subprocess.run([sys.executable, "-c", program], stdout=subprocess.PIPE, timeout=60)
    assert done.returncode == -signal.SIGKILL


@forks
@pytest.mark.slow
def test_an_item_that_kills_its_worker_costs_its_bundle_nothing():
    def work(number):
        return os._exit(1) if number in (2, 150) else number

    wanted = [str(n) if n in (2, 150) else n for n in range(203)]
    assert list(bundled_map(work, range(203), 2, str, lambda number: True)) == wanted


def test_bundles_start_single_and_hold_one_large_item_at_most():
    bundles = list(_bundles(range(400), lambda number: number < 300, workers=2))
    assert [number for bundle in bundles for number in bundle] == list(range(400))
    assert {len(bundle) for bundle in bundles[:16]} == {1}
    assert max(map(len, bundles)) == 8
    assert all(max(bundle[:-1], default=0) < 300 for bundle in bundles)
