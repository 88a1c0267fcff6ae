"""Names for the array types that all layers share."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Float32: TypeAlias = NDArray[np.float32]
Float64: TypeAlias = NDArray[np.float64]
Bool: TypeAlias = NDArray[np.bool_]
Int32: TypeAlias = NDArray[np.int32]
# The value of white, or those of black and white, or None for the type's usual ones.
DataRange: TypeAlias = float | tuple[float, float] | None
# The size of a pixel along each axis, or along all.
Spacing: TypeAlias = float | Sequence[float] | Array | None
