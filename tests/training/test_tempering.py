import pytest
import torch

from dafnet.training.tasks.reader import ReaderTask


def pulls(tempering):
    """The gradient's size for a crop that is nearly right, and for one that is all wrong."""
    task = ReaderTask(tempering=tempering)
    logits = torch.zeros(2, 1, len(task.alphabet))
    logits[0, 0, 1] = logits[1, 0, 2] = 9
    batch = {"classes": torch.tensor([1, 1]), "lengths": torch.tensor([1, 1])}
    task.losses(logits.requires_grad_(), batch)["ctc"].backward()
    return logits.grad.abs().sum((1, 2))


def test_tempering_weakens_the_hopeless_crop_alone():
    near, hopeless = (pulls(2) / pulls(0)).tolist()
    assert near > 0.9
    assert hopeless == pytest.approx(1 / (1 + 2 * 9 / 2), rel=0.02)


def test_negative_tempering_is_refused():
    with pytest.raises(ValueError, match="tempering must be 0 or more"):
        ReaderTask(tempering=-1)
