import gc

import pytest

from dafnet.system.memory import starting_up


def test_garbage_is_collected_again_after_a_start_that_fails():
    with pytest.raises(KeyError), starting_up():
        assert not gc.isenabled()
        raise KeyError
    assert gc.isenabled()
