"""Denoise a video across its frames."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from numpy.typing import ArrayLike, DTypeLike

from .._shared.frames import accept_frames
from .._shared.parameters import check_workers
from .._shared.planes import Image
from .._types import Array, DataRange
from .denoise_bm3d import check_amount, check_noise_level
from .estimate_noise import as_noisy_image
from .temporal.video_denoiser import VideoDenoiser


def denoise_video(
    frames: Iterable[ArrayLike],
    sigma: float | None = None,
    *,
    amount: float = 1.0,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Iterator[Array]:
    """Denoise the frames of a video, each with the help of those before it.

    Neighbouring frames show the same scene with other noise. So a running mean of them
    is moved along with the scene, and each new frame is added to it wherever the two
    agree. What noise is left is then filtered within the frame. Each frame is yielded
    before the next is read, so memory stays constant and live sources work.

    Parameters
    ----------
    frames : iterable of (M, N[, C]) array_like
        Grey or RGB images of one shape, with or without alpha: a list, a generator, or
        an array with time first. Floats may lie from -3 to 4.
    sigma : float, optional
        The standard deviation of white noise in each channel, in units of white: 25
        grey levels of 255 are ``25 / 255``. By default the noise is measured as in
        `denoise_bm3d`, and followed as it changes.
    amount : float, optional
        Filter as if the noise were this multiple of that level, from 0 to 2. Less
        keeps more grain and fine detail, and 0 changes nothing.
    channel_axis : int or None, optional
        The axis of a 3-D frame that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    denoised : iterator of ndarray
        One new frame for each one given, from black to white.

    See Also
    --------
    denoise_bm3d : For one picture.
    enhance_video : Denoises in this way, and brightens.

    Notes
    -----
    The first frame has no help, and is a little less clean than `denoise_bm3d` would
    make it. The result improves for about ten frames. Where a cut or a violent shake
    leaves much of a frame without help, frames of up to a megapixel get BM3D, which
    takes several times as long. `enhance_video` keeps to the quick filter.

    The motion is always estimated, so results after the first frame can improve from
    one version to the next, even with a given `sigma`.

    Examples
    --------
    >>> import numpy as np
    >>> from skimage import data
    >>> from skimage_lime import denoise_video
    >>> scene, rng = data.astronaut() / 255, np.random.default_rng(0)
    >>> pan = [scene[:128, left : left + 128] for left in range(120, 150, 3)]
    >>> noisy = [rng.normal(frame, 0.1) for frame in pan]
    >>> *_, last = denoise_video(noisy)
    >>> bool(np.std(last - pan[-1]) < np.std(noisy[-1] - pan[-1]) / 4)
    True
    """
    level = None if sigma is None else check_noise_level("sigma", sigma)
    denoiser = VideoDenoiser(level, check_amount("amount", amount), thorough=True)
    sources = accept_frames(
        frames,
        channel_axis,
        lambda frame: as_noisy_image(frame, channel_axis, data_range),
    )
    return _denoise_each(sources, denoiser, dtype, check_workers(workers))


def _denoise_each(
    sources: Iterator[Image],
    denoiser: VideoDenoiser,
    dtype: DTypeLike | None,
    workers: int,
) -> Iterator[Array]:
    for source in sources:
        own_dtype = source.result_dtype(dtype)
        yield denoiser.denoise(source, workers).convert(own_dtype, workers)
