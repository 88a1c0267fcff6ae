"""Timing, memory, and the rows that benchmarks yield."""

import contextlib
import functools
import statistics
import subprocess
import time
import tracemalloc

import numpy as np
import psutil
from scipy.sparse.linalg import spsolve
from skimage.exposure import equalize_adapthist

from tests import oracles
from tests.measures import read


def at_least(label, value, target, form="{:.1f}"):
    return (
        label,
        form.format(value),
        f"{form.format(target)} or more",
        bool(value >= target),
    )


def at_most(label, value, target, form="{:.1f}"):
    return (
        label,
        form.format(value),
        f"at most {form.format(target)}",
        bool(value <= target),
    )


def report(label, value, form="{:.1f}", aim=""):
    return label, form.format(value), aim, None


def faster(label, ours, theirs, target):
    """Compare two times in seconds."""
    value = f"{theirs / ours:.1f} times faster ({1000 * ours:.0f} ms)"
    return label, value, f"{target} or more", bool(theirs / ours >= target)


def once(function, *arguments, **keywords):
    start = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - start


def seconds(function, *arguments, **keywords):
    """The median of warm calls: at least 3, and about a second's worth."""
    function(*arguments, **keywords)
    times = []
    while len(times) < 3 or sum(times) < 1:
        times.append(once(function, *arguments, **keywords))
    return statistics.median(times)


def mean_seconds(function, images):
    """The mean of one warm call on each picture, where time depends on the scene."""
    function(images[0])
    return statistics.mean(once(function, image) for image in images)


def bytes_per_pixel(function, image, **keywords):
    """The peak, result included. Kernels allocate nothing, so NumPy sees it all."""
    tracemalloc.start()
    try:
        function(image, **keywords)
        return tracemalloc.get_traced_memory()[1] / np.prod(image.shape[:2])
    finally:
        tracemalloc.stop()


def mosaic(image, shape):
    """Mirror an image out to a larger shape, which keeps its texture and noise."""
    image = image[: shape[0], : shape[1]]
    padding = [(0, size - own) for size, own in zip(shape, image.shape, strict=False)]
    return np.pad(image, [*padding, (0, 0)], mode="symmetric")


@functools.cache
def timing_image(data_dir):
    return read(data_dir / "lime" / "1.bmp")


@functools.cache
def spsolve_seconds(data_dir):
    initial = timing_image(data_dir).max(axis=-1) / 255
    return once(spsolve, oracles.sped_up_system(initial), initial.ravel())


@functools.cache
def bm3d_package_seconds(data_dir):
    import bm3d

    channel = timing_image(data_dir)[..., 1] / 255
    bm3d.bm3d(channel[:32, :32], 0.1)
    return once(bm3d.bm3d, channel, 25 / 255)


def against_clahe(label, function, image, target, **keywords):
    ours = seconds(function, image, **keywords)
    return faster(
        f"{label}, against CLAHE", ours, seconds(equalize_adapthist, image), target
    )


def peak_bytes(command):
    """Sample the resident memory of a process until it ends."""
    peak = 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        watched = psutil.Process(process.pid)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):  # It has just ended.
                peak = max(peak, watched.memory_info().rss)
            time.sleep(0.005)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return peak
