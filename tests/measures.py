"""Measures of quality that the tests and the benchmarks share."""

import io

import numpy as np
from PIL import Image, ImageOps
from skimage.metrics import structural_similarity
from skimage.util import img_as_float

from tests.oracles import differences

LUMA = np.array([0.299, 0.587, 0.114])


def read(path):
    with Image.open(path) as picture:
        return np.asarray(ImageOps.exif_transpose(picture).convert("RGB"))


def read_folder(folder):
    return [read(path) for path in sorted(folder.iterdir()) if path.is_file()]


def psnr(image, reference):
    error = np.mean((img_as_float(image) - img_as_float(reference)) ** 2)
    return -10 * np.log10(max(error, 1e-10))


def ssim(image, reference):
    """As the published LOL figures take it, on 8-bit RGB."""
    return structural_similarity(
        image, reference, channel_axis=-1, data_range=255,
        gaussian_weights=True, use_sample_covariance=False,
    )  # fmt: skip


def _brightest(*images):
    return (img_as_float(image).max(axis=-1) for image in images)


def weakened_edges(image, result):
    """The share of steps of 2/255 or more that shrink to under 0.9 of their size."""
    before, after = (np.abs(differences(v)) for v in _brightest(image, result))
    edges = before >= 2 / 255 - 1e-9
    return np.mean(after[edges] < 0.9 * before[edges])


def made_gradients(image, result):
    """The mean step of the result where the input has none."""
    before, after = (np.abs(differences(v)) for v in _brightest(image, result))
    return after[before == 0].mean()


def newly_saturated(image, result):
    before, after = _brightest(image, result)
    return np.mean((before < 0.98) & (after > 0.998))


def clipped(image, illumination, gamma):
    """The share of pixels that the division takes above white."""
    (before,) = _brightest(image)
    return np.mean(before / np.minimum(illumination + 1e-3, 1) ** gamma > 1 + 1e-6)


def total_variation(plane):
    return np.abs(differences(plane)).mean()


def shadow_gain(image, result):
    """How many times brighter the darkest quarter of the pixels gets."""
    before, after = img_as_float(image) @ LUMA, img_as_float(result) @ LUMA
    darkest = before <= np.quantile(before, 0.25)
    return after[darkest].mean() / before[darkest].mean()


def blockiness(image):
    """The mean step in luma across JPEG's grid, over the mean step elsewhere."""
    luma = img_as_float(image) @ LUMA
    across, elsewhere = [], []
    for plane in (luma, luma.T):
        steps = np.abs(np.diff(plane, axis=0))
        on_grid = np.arange(len(steps)) % 8 == 7
        across.append(steps[on_grid].ravel())
        elsewhere.append(steps[~on_grid].ravel())
    return np.concatenate(across).mean() / np.concatenate(elsewhere).mean()


def as_jpeg(image, quality):
    file = io.BytesIO()
    Image.fromarray(image).save(file, "JPEG", quality=quality)
    return read(file)
