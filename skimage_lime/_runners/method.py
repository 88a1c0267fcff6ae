"""What a runner needs of a method: solve on a small copy, then render at full size.

`array`, `chunked` and `video` each run any `Method`: on an array, on a Dask array and
on frames. Maps are (K, M, N): one map, or one for each colour.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._denoising.noise.noise_profile import NoiseProfile
from .._illumination.downsample_image import fit_shape
from .._shared.iteration import check_solve_size
from .._shared.planes import Image
from .._types import Array, Float32

Choices = TypeVar("Choices", bound=tuple[Any, ...])


class Steady(Protocol):
    """Given the numbers chosen for one picture, returns those to use in their place."""

    def __call__(self, choices: Choices, /) -> Choices:
        """Return a named tuple of the same type."""


def _unchanged(choices: Choices) -> Choices:
    return choices


class History(NamedTuple):
    """What earlier frames ask of this one. The defaults, for a still, ask nothing."""

    steady: Steady = _unchanged
    # The last frame's maps, and the weight of staying near them.
    light: Float32 | None = None
    weight: float = 0.0

    def pull(self, maps: Float32) -> Float32:
        """Return ``(maps + weight * light) / (1 + weight)``.

        This folds the temporal term of PBS Eq. 16 into the data term, whose own weight
        becomes ``1 + weight``.
        """
        if self.light is None:
            return maps
        last = self.light.reshape(maps.shape)
        return maps + (last - maps) * (self.weight / (1 + self.weight))


class Solution(NamedTuple):
    """What a method finds on the small copy."""

    # The maps to remove.
    maps: Float32
    # Whatever else its own `render` needs.
    choices: Any = None


class Denoising(NamedTuple):
    """What lets a runner denoise for a method that sees only a tile or a frame."""

    # (sample, its light) -> the whole picture's noise, which each tile then knows.
    measure: Callable[[Image, Image], NoiseProfile]
    # (light, noise) -> how much denoising each place of a frame gets, from 0 to 1.
    share: Callable[[Float32, NoiseProfile], Array]
    # The multiple of the measured noise that is removed.
    amount: float = 1.0


class Method(NamedTuple):
    """A way to enhance, with its parameters checked and bound."""

    # (small copy, history, workers) -> solution.
    solve: Callable[[Image, History, int], Solution]
    # (small maps, image or tile, workers) -> its own maps.
    enlarge: Callable[[Float32, Image, int], Float32]
    # (image or tile, its maps, solution, whether to denoise, dtype, workers) -> result.
    # Unless it denoises, it reads the pixels by `Image.transform` alone.
    render: Callable[[Image, Image, Solution, bool, np.dtype[Any], int], Array]
    denoising: Denoising | None = None
    # The longer side of the small copy. None solves at full size.
    max_size: int | None = None
    # Whether there is a map for each colour.
    per_channel: bool = False
    # How many pixels around a tile `enlarge` looks at.
    reach: int = 0
    # The region to meter.
    mask: ArrayLike | None = None

    def small_shape(self, shape: tuple[int, int]) -> tuple[int, int]:
        """Return the shape to solve a picture at."""
        return shape if self.max_size is None else fit_shape(shape, self.max_size)

    def check_size(self, grid: tuple[int, ...]) -> None:
        """Refuse a picture or a volume whose solve would be too large."""
        if len(grid) == 3 and max(grid) > (self.max_size or max(grid)):
            raise ValueError(
                "`max_size` shrinks only pictures. Leave it out for a volume, or "
                "shrink that with skimage.transform.downscale_local_mean."
            )
        check_solve_size(
            grid if len(grid) == 3 else self.small_shape((grid[0], grid[1]))
        )
