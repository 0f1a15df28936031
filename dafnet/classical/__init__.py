"""The classical Bangla systems and the mask baselines, with the default method's interface."""

from dafnet.classical import features
from dafnet.classical.edge_roi import EdgeRoi
from dafnet.classical.entropy import FITTED
from dafnet.classical.headline import Headline
from dafnet.classical.masks.candidates import CandidateMask
from dafnet.classical.masks.mser import Mser
from dafnet.classical.masks.swt import Swt
from dafnet.classical.masks.thresholds import THRESHOLDS, Threshold
from dafnet.classical.projection import REJECT_BELOW, Projection
from dafnet.classical.reading import Classifier, Reader
from dafnet.errors import UsageError
from dafnet.method import Method
from dafnet.runtime.models import ModelStore


def build_method(name: str, store: ModelStore) -> Method:
    """The method that `--method` names. A classifier's ONNX file has the name of its method."""
    if name in THRESHOLDS:
        return Threshold(THRESHOLDS[name])
    if name == "mser":
        return CandidateMask(Mser())
    if name == "swt":
        return CandidateMask(Swt())
    if name == "entropy":
        return Reader(FITTED)
    if name == "edge-roi":
        return Reader(EdgeRoi(), Classifier(store.load(name), features.oriented_gradients))
    if name == "headline":
        return Reader(Headline(), Classifier(store.load(name), features.chain_codes))
    if name == "projection":
        return Reader(Projection(), Classifier(store.load(name), features.pixel_grid, REJECT_BELOW))
    raise UsageError(f"unknown classical method {name!r}")
