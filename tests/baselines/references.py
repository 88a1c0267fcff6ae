"""Others' results and published scores, against which the rivals are checked."""

import numpy as np
from PIL import Image
from scipy import ndimage

from skimage_lime import baselines
from tests.measures import psnr, read

# The least PSNR against each result of the reference program.
MIN_AGREEMENT = {
    "bimef": 38, "cvc": 50, "dong": 50, "jiep": 45, "ldr": 50,
    "mf": 40, "msrcr": 50, "npe": 50, "srie": 40,
}  # fmt: skip
RIVALS = {name: getattr(baselines, f"{name}_enhance") for name in MIN_AGREEMENT}
# PSNR and SSIM on LOL's test set, from the table of the LLFormer project.
PUBLISHED_LOL = {
    "bimef": (13.875, 0.595),
    "dong": (16.717, 0.478),
    "lime": (16.76, 0.445),
    "mf": (16.966, 0.508),
    "msrcr": (13.173, 0.462),
    "npe": (16.970, 0.484),
    "srie": (11.855, 0.495),
}
LOL_TOLERANCE = 0.1


def agreement(data_dir, name):
    """Return the PSNR against each reference result of one method."""
    folder = data_dir / "rivals"
    keywords = {"offset": 0} if name == "bimef" else {}
    score = _blurred_psnr if name in ("mf", "srie") else psnr
    paths = sorted((folder / name).iterdir())
    inputs = (read(folder / "input" / path.name) for path in paths)
    results = (RIVALS[name](image, dtype=np.uint8, **keywords) for image in inputs)
    return list(map(score, results, map(read, paths)))


def _blurred_psnr(result, reference):
    """Compare with a reference that was downsized and compressed."""
    size = reference.shape[1::-1]
    resized = np.asarray(Image.fromarray(result).resize(size, Image.Resampling.BICUBIC))
    pair = (ndimage.gaussian_filter(x / 255, (2, 2, 0)) for x in (resized, reference))
    return psnr(*(x[6:-6, 6:-6] for x in pair))
