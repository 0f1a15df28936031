import os
import signal
import subprocess
import sys
from functools import partial
from itertools import count

import pytest

from dafnet.pool import AHEAD_PER_WORKER, CAN_FORK, forked_map, ordered_map

forks = pytest.mark.skipif(not CAN_FORK, reason="needs fork")


@pytest.mark.parametrize(
    "mapping", [ordered_map, pytest.param(partial(forked_map, lost=str), marks=forks)]
)
def test_only_a_bounded_number_of_items_is_taken_ahead(mapping):
    items = count()
    results = mapping(lambda number: number * 2, items, workers=2)
    assert [next(results) for _ in range(50)] == list(range(0, 100, 2))
    results.close()
    assert next(items) <= 50 + 2 * AHEAD_PER_WORKER


@forks
def test_a_page_that_kills_its_worker_is_named_and_loses_no_other(infer, put, method, tmp_path):
    for shade in range(40):
        put(f"in/{shade:02d}.png", shade)
    method.hooks[7] = method.hooks[39] = lambda: os.kill(os.getpid(), signal.SIGKILL)
    run = infer("in --workers 2")
    cause = "the process that read it died, perhaps for want of memory"
    assert run.err[:2] == [f"error: in/07.png: {cause}", f"error: in/39.png: {cause}"]
    assert (run.code, run.out.split()) == (1, [f"ক{shade}" for shade in range(39) if shade != 7])


@forks
def test_a_worker_that_is_killed_once_loses_nothing(tmp_path):
    def work(number):
        if number == 5 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return number

    assert list(forked_map(work, range(60), 3, lost=str)) == list(range(60))


@forks
def test_workers_end_when_their_parent_is_killed():
    program = """
import os
from dafnet.pool import forked_map
results = forked_map(abs, range(99), 2, abs)
next(results)
os.kill(os.getpid(), 9)
"""
    # The pipe closes only when the last process that holds it has ended.
    done = subprocess.run([sys.executable, "-c", program], stdout=subprocess.PIPE, timeout=60)
    assert done.returncode == -signal.SIGKILL
