"""The solvers against the release, and against the fastest smoother that we know."""

import statistics

import cv2
import numpy as np

from skimage_lime import (
    initial_illumination,
    lime_enhance,
    refine_illumination,
    rtv_weights,
)
from tests import oracles
from tests.measures import psnr, read_folder

from .release import FIRST_RELEASE, race, results
from .tools import (
    at_least,
    at_most,
    bytes_per_pixel,
    faster,
    mosaic,
    once,
    report,
    timing_image,
)

METHODS = {
    "lime_enhance": "sl.lime_enhance(image)",
    "pbs_enhance": "sl.pbs_enhance(image)",
    'solver="exact"': "sl.lime_enhance(image, solver='exact')",
}


def measure(data_dir):
    image = timing_image(data_dir)
    yield from _against_the_release(image)
    yield from _against_the_limit(image)
    yield from _memory(image)
    yield from _accuracy(read_folder(data_dir / "lime") + read_folder(data_dir / "mef"))


def _against_the_release(image):
    large = mosaic(image, (3000, 4000))
    for label, code, picture in (
        ("lime_enhance", METHODS["lime_enhance"], image),
        ("lime_enhance at 12 megapixels", "sl.lime_enhance(image).shape", large),
        ("pbs_enhance", METHODS["pbs_enhance"], image),
        ('solver="exact"', METHODS['solver="exact"'], image),
        ("auto_enhance", "sl.auto_enhance(image, denoise=False)", image),
    ):
        ours, released, _ = race(code, rounds=9, at_least=6, image=picture)
        label = f"{label}, its time over the release's"
        yield at_most(label, ours / released, 1.05, "{:.2f}")


def _against_the_limit(image):
    initial = initial_illumination(image, dtype=np.float32)
    weights = rtv_weights(initial)
    rough, given, weighing = _by_turns(
        lambda: cv2.ximgproc.fastGlobalSmootherFilter(image, initial, 900, 8),
        lambda: refine_illumination(initial, weights),
        lambda: refine_illumination(initial),
    )
    yield report("fastGlobalSmootherFilter", 1000 * rough, "{:.1f} ms")
    yield at_most("refine_illumination's time over that", weighing / rough, 3.5)
    yield report("The same, with the weights given", given / rough)

    one, two = _by_turns(
        lambda: lime_enhance(image, workers=1), lambda: lime_enhance(image, workers=2)
    )
    yield faster("lime_enhance on two threads, against one", two, one, 1.4)


def _memory(image):
    lime_enhance(image, dtype=np.uint8)  # Loading the kernels takes memory, once.
    large = mosaic(image, (3000, 4000))
    for label, picture in ("", image), (" at 12 megapixels", large):
        peak = bytes_per_pixel(lime_enhance, picture, dtype=np.uint8)
        yield at_most(f"Bytes a pixel for an 8-bit result{label}", peak, 64)


def _accuracy(images):
    worst = max(
        255 * np.abs(lime_enhance(image) - oracles.lime(image / 255)).max()
        for image in images
    )
    yield at_most("Grey levels from a direct solve, at worst", worst, 0.5, "{:.2f}")
    for label, code in METHODS.items():
        both = results(
            f"[{code} for image in images]", commit=FIRST_RELEASE, images=images
        )
        worst = min(map(psnr, *both))
        yield at_least(
            f"{label} and the first release's, at worst", worst, 48, "{:.1f} dB"
        )


def _by_turns(*calls, rounds=60):
    """Median seconds of warm calls, which a drift of the machine affects alike."""
    times = [[once(call) for call in calls] for _ in range(rounds + 1)]
    return map(statistics.median, zip(*times[1:], strict=True))
