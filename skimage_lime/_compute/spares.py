"""Use the memory of a video's planes again, frame after frame.

The system clears every page that it hands out, which would take a tenth of the time.
"""

import math
import weakref
from collections import defaultdict

import numpy as np

from .._types import Float32

# Three planes of 1080p. Keeping larger arrays would add a fifth to the peak at 4K.
_LARGEST = 6_300_000


class Spares:
    """Makes float32 arrays, in the memory of earlier ones that are no longer in use."""

    def __init__(self) -> None:
        self._free: dict[int, list[Float32]] = defaultdict(list)

    def empty(self, shape: tuple[int, ...]) -> Float32:
        """Return an array of arbitrary values."""
        if (size := math.prod(shape)) > _LARGEST:
            return np.empty(shape, np.float32)
        free = self._free[size]
        try:
            memory = free.pop()
        except IndexError:
            memory = np.empty(size, np.float32)
        # Every view of this array keeps it alive, since its own base is no array.
        array = np.frombuffer(memory.data, np.float32)
        weakref.finalize(array, free.append, memory).atexit = False
        return array.reshape(shape)
