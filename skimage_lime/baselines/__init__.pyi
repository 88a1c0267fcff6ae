from ._adaptive import equalize_adaptive
from ._dehaze import dehaze_inverted
from ._gamma import correct_gamma
from ._histogram import equalize_histogram

__all__ = [
    "correct_gamma",
    "dehaze_inverted",
    "equalize_adaptive",
    "equalize_histogram",
]
