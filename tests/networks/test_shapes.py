import pytest
import torch
import yaml
from torch import nn

from dafnet.networks.binarizer import BinarizerNetwork, BinarizerShape
from dafnet.networks.reader import ReaderNetwork, ReaderShape
from dafnet.networks.script import ScriptNetwork, ScriptShape


def pictures(*shape):
    return torch.zeros((*shape, 3), dtype=torch.uint8, device="meta")


def shape_in(pytestconfig, name):
    config = pytestconfig.rootpath / "configs" / f"{name}.yaml"
    return yaml.safe_load(config.read_text())["model"]["shape"]


def trace(network, images):
    """Kernel size and output (channels, height, width) of each convolution, in order."""
    seen = []
    for layer in network.modules():
        if isinstance(layer, nn.Conv2d | nn.ConvTranspose2d):
            name = "up" if isinstance(layer, nn.ConvTranspose2d) else layer.kernel_size[0]
            layer.register_forward_hook(
                lambda _, __, y, name=name: seen.append((name, *y.shape[1:]))
            )
    return network.to("meta")(images), seen


@pytest.mark.slow
@pytest.mark.parametrize(("name", "h", "w"), [("image", 256, 256), ("word", 32, 64)])
def test_published_binarizer_layer_by_layer(pytestconfig, name, h, w):
    network = BinarizerNetwork(BinarizerShape(**shape_in(pytestconfig, f"paper/{name}-binarizer")))
    (strokes,), seen = trace(network, pictures(2, h, w))
    wanted = [(7, 128, h, w), (7, 64, h, w)]
    for width, halved in ((128, 2), (256, 4), (512, 8)):
        wanted += [(3, width, h // halved, w // halved)] * 3
    for width, halved in ((256, 4), (128, 2), (64, 1)):
        wanted += [(kind, width, h // halved, w // halved) for kind in ("up", 3, 3)]
    wanted += [(7, width, h, w) for width in (32, 16, 8, 4, 2, 1)]
    assert seen == wanted
    assert strokes.shape == (2, h, w)
    assert network.stem[1][0].in_channels == 194


def test_published_binarizer_ends_in_tanh():
    network = BinarizerNetwork(BinarizerShape((4, 8), (1,), "planes", decoder="transposed")).eval()
    last = []
    network.decoder.decrement.register_forward_hook(lambda _, __, y: last.append(y[:, 0]))
    (logits,) = network(torch.randint(256, (1, 8, 8, 3), dtype=torch.uint8))
    torch.testing.assert_close(logits.sigmoid(), (last[0].tanh() + 1) / 2)


def test_published_script_classifier_is_resnet_18(pytestconfig):
    network = ScriptNetwork(ScriptShape(**shape_in(pytestconfig, "paper/script")), 3)
    (logits, _), seen = trace(network, pictures(2, 64, 64))
    stages = [(3, 64 << stage, 16 >> stage, 16 >> stage) for stage in range(4) for _ in range(4)]
    assert [layer for layer in seen if layer[0] != 1] == [(7, 64, 32, 32), *stages]
    assert logits.shape == (2, 3)


@pytest.mark.slow
def test_shipped_networks_run_on_another_device(pytestconfig):
    binarizer = BinarizerNetwork(BinarizerShape(**shape_in(pytestconfig, "binarizer"))).to("meta")
    assert [p.shape for p in binarizer(pictures(2, 64, 96))] == [(2, 64, 96), *[(2, 32, 48)] * 2]
    script = ScriptNetwork(ScriptShape(**shape_in(pytestconfig, "script")), 6).to("meta")
    assert [part.shape for part in script(pictures(2, 32, 96))] == [(2, 6), (2,)]
    reader = ReaderNetwork(ReaderShape(**shape_in(pytestconfig, "reader")), 9).to("meta")
    assert reader(pictures(2, 32, 400)).shape == (2, 100, 9)


def test_a_wrong_size_says_what_to_do():
    with pytest.raises(ValueError, match="pad the 50×64 picture to multiples of 32"):
        BinarizerNetwork(BinarizerShape()).to("meta")(pictures(1, 64, 50))
