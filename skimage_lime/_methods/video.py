"""Any method on the frames of a video."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from .._runners.video import FrameRunner
from .._types import Array, DataRange
from .enhance import Estimate
from .names import DEFAULT_METHOD, MethodName, choose_method


class VideoEnhancer:
    """Brighten live frames: call it with one, and it returns the result.

    It remembers earlier frames, and gives the results of `enhance_video`. It keeps no
    reference to a frame or a result, so a camera may reuse its buffer. Make one for
    each stream, and call it from one thread at a time.

    Parameters
    ----------
    method : {"auto", "lime", "pbs"} or callable, optional
        Which pipeline to run: `auto_enhance`, `lime_enhance` or `pbs_enhance`. A
        function of your own that estimates the map is run as `enhance` runs it.
    temporal_weight : float, optional
        As in `enhance_video`. 0 enhances and denoises each frame alone.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.
    **parameters
        The pipeline's own keywords, or those of `enhance`. For LIME on large frames,
        pass ``max_size=400``.

    Methods
    -------
    __call__(frame)
        Return the next frame, enhanced. A bad frame, or one of another shape than those
        before it, raises a ValueError and leaves no trace, so the loop can go on.
    reset()
        Forget all earlier frames. The next one may have any shape.

    See Also
    --------
    enhance_video : The loop over an iterable of frames.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import VideoEnhancer
    >>> enhancer, scene = VideoEnhancer(dtype="uint8"), data.rocket() // 3
    >>> for frame in [scene[:120, :160], None, scene[:120, 2:162]]:
    ...     try:
    ...         print(enhancer(frame).shape)
    ...     except ValueError:
    ...         print("dropped")
    (120, 160, 3)
    dropped
    (120, 160, 3)
    >>> enhancer.reset()
    >>> enhancer(scene[:60, :80]).shape
    (60, 80, 3)
    """

    def __init__(
        self,
        method: MethodName | Estimate = DEFAULT_METHOD,
        *,
        temporal_weight: float | None = None,
        channel_axis: int | None = -1,
        data_range: DataRange = None,
        dtype: DTypeLike | None = None,
        workers: int | None = None,
        **parameters: Any,
    ) -> None:
        self._runner = FrameRunner(
            choose_method(method, parameters),
            temporal_weight, channel_axis, data_range, dtype, workers,
        )  # fmt: skip

    def __call__(self, frame: ArrayLike) -> Array:
        """Return the next frame, enhanced, or raise a ValueError and change nothing."""
        return self._runner.enhance(self._runner.accept(frame))

    def reset(self) -> None:
        """Forget all earlier frames. The next one may have any shape."""
        self._runner.reset()


def enhance_video(
    frames: Iterable[ArrayLike],
    *,
    method: MethodName | Estimate = DEFAULT_METHOD,
    temporal_weight: float | None = None,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
    **parameters: Any,
) -> Iterator[Array]:
    """Brighten the frames of a video, without flicker.

    Each frame is yielded before the next is read, so memory stays constant and live
    sources work. By default the map is averaged over time where the scene is still,
    follows at once where it moves, and starts afresh at a cut. A fade stays a fade.
    Where the method denoises, as the default one does, it uses earlier frames, as
    `denoise_video` does.

    Parameters
    ----------
    frames : iterable of (M, N[, C]) array_like
        Images of one shape: a list, a generator, or an array with time first.
    method : {"auto", "lime", "pbs"} or callable, optional
        Which pipeline to run: `auto_enhance`, `lime_enhance` or `pbs_enhance`. A
        function of your own that estimates the map is run as `enhance` runs it.
    temporal_weight : float, optional
        Use the temporal term of [1]_ (Eq. 16) instead: one weight that ties the whole
        map to the last frame's, whatever moves. The paper uses 0.1. 0 enhances and
        denoises each frame alone. A map of your own is averaged with the last by this
        weight.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.
    **parameters
        The pipeline's own keywords, or those of `enhance`. For LIME on large frames,
        pass ``max_size=400``.

    Returns
    -------
    enhanced : iterator of ndarray
        One new frame for each one given.

    See Also
    --------
    VideoEnhancer : The same results, for a loop of your own.

    References
    ----------
    .. [1] Q. Zhang, Y. Nie, C. Xiao and W.-S. Zheng, "Enhancing underexposed
           photos using perceptually bidirectional similarity".

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import enhance_video
    >>> pan = (data.rocket()[:120, left : left + 160] for left in range(0, 12, 4))
    >>> [frame.shape for frame in enhance_video(pan, method="lime", gamma=0.6)]
    [(120, 160, 3), (120, 160, 3), (120, 160, 3)]
    """
    enhancer = VideoEnhancer(
        method, temporal_weight=temporal_weight, channel_axis=channel_axis,
        data_range=data_range, dtype=dtype, workers=workers, **parameters,
    )  # fmt: skip
    return enhancer._runner.run(frames)
