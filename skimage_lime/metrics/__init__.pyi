from ._entropy import discrete_entropy
from ._lightness_order import lightness_order_error
from ._niqe import niqe

__all__ = ["discrete_entropy", "lightness_order_error", "niqe"]
