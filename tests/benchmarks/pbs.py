"""PBS, and solving small for large images."""

import numpy as np

from skimage_lime import (
    auto_enhance,
    downsample_image,
    lime_enhance,
    metrics,
    pbs_enhance,
)
from tests.measures import pbs_scores, psnr, read, read_folder

from .tools import (
    against_clahe,
    at_least,
    at_most,
    bytes_per_pixel,
    mosaic,
    timing_image,
)

ABLATIONS = [
    ({"keep_color": False}, "clipped", "{:.1%}"),
    ({"keep_detail": False}, "weakened edges", "{:.1%}"),
    ({"keep_detail": False}, "made gradients", "{:.5f}"),
    ({"alpha": 0}, "total variation", "{:.4f}"),
]


def measure(data_dir):
    image = timing_image(data_dir)
    yield against_clahe("pbs_enhance", pbs_enhance, image, 1)
    yield from _quality(data_dir)
    yield from _large(data_dir)


def _quality(data_dir):
    images = read_folder(data_dir / "mef")
    results = [pbs_enhance(image, dtype=np.uint8) for image in images]
    entropy = np.mean([metrics.discrete_entropy(result) for result in results])
    yield at_least("Entropy on MEF (paper: 7.56)", entropy, 7.3, "{:.2f}")
    model = data_dir / "niqe" / "modelparameters.mat"
    niqe = np.mean([metrics.niqe(result, model) for result in results])
    yield at_most("NIQE on MEF (paper: 3.37)", niqe, 3.45, "{:.2f}")

    full = pbs_scores(images)
    targets = {
        "weakened edges": 0.09,
        "newly saturated": 0.03,
        "darker": 0,
        "clipped": 0,
    }
    for name, target in targets.items():
        yield at_most(f"On MEF: {name}", full[name], target, "{:.1%}")
    for switch, name, form in ABLATIONS:
        without = pbs_scores(images, **switch)[name]
        value = f"{form.format(without)}, from {form.format(full[name])}"
        yield f"With {switch}: {name}", value, "worse", bool(without > full[name])


def _large(data_dir):
    photograph = read(data_dir / "cc0" / "budgie_high-trestle-trail.jpg")
    size = max(photograph.shape) // 3
    third = downsample_image(photograph, max_size=size, dtype=np.uint8)
    small = {"max_size": 400}
    for enhance, keywords in (
        (lime_enhance, small),
        (pbs_enhance, small),
        (auto_enhance, {}),
    ):
        reduced = downsample_image(enhance(photograph, **keywords), max_size=size)
        agreement = psnr(reduced, enhance(third, **keywords))
        label = f"{enhance.__name__} at 10 megapixels and at a third"
        yield at_least(label, agreement, 33, "{:.1f} dB")

    image, lean = timing_image(data_dir), {"max_size": 400, "dtype": np.uint8}
    label = "lime_enhance(max_size=400, dtype=np.uint8)"
    frame, large = mosaic(image, (1080, 1920)), mosaic(image, (4000, 6000))
    yield against_clahe(f"{label} at 1080p", lime_enhance, frame, 20, **lean)
    peak = bytes_per_pixel(lime_enhance, large, **lean)
    yield at_most(f"{label}: bytes a pixel at 24 megapixels", peak, 20, "{:.0f}")
    peak = bytes_per_pixel(pbs_enhance, large, denoise=True)
    yield at_most("pbs_enhance(denoise=True): the same", peak, 130, "{:.0f}")
