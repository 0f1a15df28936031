import pytest
import torch

from dafnet.cli import main
from dafnet.training.checkpoints import load_task, read_checkpoint, save_atomically

BIAS = "network.classify.bias"


@pytest.fixture
def shipped(pytestconfig):
    return pytestconfig.rootpath / "checkpoints"


@pytest.mark.slow
def test_export_writes_the_mean_of_several_checkpoints(shipped, tmp_path):
    first, later, mean = shipped / "script.ckpt", tmp_path / "later.ckpt", tmp_path / "mean.ckpt"
    checkpoint = read_checkpoint(first)
    checkpoint["state_dict"][BIAS] += 2
    save_atomically(checkpoint, later)
    call = ["export", first, later, "--out", tmp_path, "--weights", mean]
    assert main(list(map(str, call))) == 0
    wanted = load_task(first).state_dict()
    wanted[BIAS] += 1
    torch.testing.assert_close(load_task(mean).state_dict(), wanted)


@pytest.mark.slow
@pytest.mark.parametrize("difference", ["kind", "classes"])
def test_unlike_checkpoints_are_not_averaged(shipped, tmp_path, capsys, difference):
    other = shipped / "reader.ckpt"
    if difference == "classes":
        other, checkpoint = tmp_path / "other.ckpt", read_checkpoint(shipped / "script.ckpt")
        settings = checkpoint["dafnet"]["settings"]
        settings["classes"] = settings["classes"][::-1]
        save_atomically(checkpoint, other)
    out = tmp_path / "models"
    assert main(["export", str(shipped / "script.ckpt"), str(other), "--out", str(out)]) != 0
    assert f"{other}: its kind, shape or classes differ" in capsys.readouterr().err
    assert not out.exists()
