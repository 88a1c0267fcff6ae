"""One picture or video, from file to file."""

from __future__ import annotations

import contextlib
import os
import warnings
from pathlib import Path
from typing import Any

from .._methods.enhance import Estimate
from .._methods.names import DEFAULT_METHOD, MethodName, choose_method
from .._shared.images import check_data_range
from .._shared.parameters import check_count, check_flag, check_number, check_workers
from .._types import DataRange
from . import atomic
from .errors import FileError
from .identify import identify
from .job import make_outputs
from .notes import collecting_notes
from .outputs import Job, check_job
from .settings import MAX_PIXELS, FileOptions


def enhance_file(
    source: str | os.PathLike[str],
    target: str | os.PathLike[str],
    *,
    method: MethodName | Estimate = DEFAULT_METHOD,
    overwrite: bool = False,
    quality: int | None = None,
    max_pixels: int = MAX_PIXELS,
    temporal_weight: float | None = None,
    data_range: DataRange = None,
    workers: int | None = None,
    **parameters: Any,
) -> Path:
    """Brighten one picture or video file, as the ``skimage-lime`` command does.

    The result keeps the bit depth, colour profile, metadata, timing and sound, as far
    as its format can hold them, and a warning names whatever is lost. Of a damaged
    file, whatever can be decoded is enhanced. The result is written under a temporary
    name, so a failure leaves no half-written file.

    Parameters
    ----------
    source : str or path
        The file to read, which is never changed. :doc:`/guide/command` lists the
        formats; video, HEIC and camera RAW need the ``cli`` extra.
    target : str or path
        The file to write. Its suffix chooses the format, and missing folders are made.
    method : {"auto", "lime", "pbs"} or callable, optional
        Which pipeline to run: `auto_enhance`, `lime_enhance` or `pbs_enhance`. A
        function of your own that estimates the map is run as `enhance` runs it.
    overwrite : bool, optional
        Replace `target` if it exists.
    quality : int, optional
        From 1 to 100, for JPEG, WebP, AVIF and HEIC. By default high.
    max_pixels : int, optional
        Refuse a larger picture or frame before decoding it.
    temporal_weight : float, optional
        For a video or an animation, as in `enhance_video`.
    data_range : float or (float, float), optional
        The value of white, such as 4095 for 12-bit data in a 16-bit file, or the
        values of black and white. The result spans the whole range of its type.
    workers : int, optional
        The number of threads. By default one for each available core.
    **parameters
        The pipeline's own keywords, such as ``highlights=True`` for ``"auto"`` or
        `gamma` for ``"lime"``. A function of your own takes those of `enhance`.

    Returns
    -------
    target : pathlib.Path
        The file that was written.

    Raises
    ------
    FileExistsError
        If `target` exists, and `overwrite` is false.
    OSError
        If `source` cannot be opened, or `target` cannot be written.
    ValueError
        If `source` is no picture or video, or the format of `target` cannot hold it.

    Warns
    -----
    UserWarning
        For each thing that the result could not keep.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from skimage import data, io
    >>> from skimage_lime import enhance_file
    >>> with tempfile.TemporaryDirectory() as name:
    ...     folder = pathlib.Path(name)
    ...     io.imsave(folder / "dusk.png", data.rocket())
    ...     bright = enhance_file(folder / "dusk.png", folder / "a.jpg", method="lime")
    ...     print(bright.name, io.imread(bright).shape)
    a.jpg (427, 640, 3)
    """
    source, target = Path(source), Path(target)
    choose_method(method, parameters)  # Refuses a wrong keyword before any decoding.
    if quality is not None:
        quality = check_count("quality", quality, high=100)
    black, white = (0.0, None) if data_range is None else check_data_range(data_range)
    if temporal_weight is not None:
        temporal_weight = check_number("temporal_weight", temporal_weight)
    settings = FileOptions(
        method, parameters, black, white, temporal_weight, quality,
        check_count("max_pixels", max_pixels),
        "overwrite" if check_flag("overwrite", overwrite) else "refuse",
    )  # fmt: skip
    threads = contextlib.nullcontext(check_workers(workers))

    try:
        job = Job(source, identify(source), target)
        check_job(job)
        if os.path.lexists(target) and not overwrite:
            raise atomic.already_exists(target)
        with collecting_notes() as notes:
            make_outputs(job, job.outputs, settings, lambda num_pixels: threads)
    except FileError as error:
        raise ValueError(f"{source}: {error}") from error.__cause__
    atomic.remove_leftovers([target])
    for message in notes:
        warnings.warn(f"{source}: {message}", stacklevel=2)
    return target
