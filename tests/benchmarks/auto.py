"""auto_enhance, on the photographs that it was not tuned on."""

from skimage_lime import auto_enhance
from tests.measures import auto_scores

from .tools import (
    against_clahe,
    at_least,
    at_most,
    bm3d_package_seconds,
    bytes_per_pixel,
    faster,
    mosaic,
    seconds,
    timing_image,
)


def measure(data_dir):
    image = timing_image(data_dir)
    label = "auto_enhance(denoise=False)"
    yield against_clahe(label, auto_enhance, image, 3, denoise=False)
    ours = seconds(auto_enhance, image, denoise=True)
    label = "auto_enhance(denoise=True), against the bm3d package on one channel"
    yield faster(label, ours, bm3d_package_seconds(data_dir), 10)
    peak = bytes_per_pixel(auto_enhance, mosaic(image, (4000, 6000)), denoise=True)
    yield at_most("Bytes a pixel at 24 megapixels, denoising", peak, 130, "{:.0f}")

    scores = auto_scores(data_dir)
    yield at_least("PSNR on LOL eval15 (aim: 20.86)", scores["psnr"], 18, "{:.2f} dB")
    yield at_least("SSIM on LOL eval15 (aim: 0.79)", scores["ssim"], 0.77, "{:.3f}")
    label = "LOL's well-exposed pictures against themselves, median"
    yield at_least(label, scores["unchanged"], 28, "{:.1f} dB")
    yield at_most("Newly saturated on MEF", scores["saturated"], 0.005, "{:.2%}")
    yield at_least("Entropy on MEF", scores["entropy"], 7, "{:.2f}")
    yield at_least(
        "Gain of the darkest quarter, backlit, median", scores["shadows"], 1.5
    )
    yield at_most(
        "Step across JPEG's grid over the rest", scores["blocks"], 1.3, "{:.2f}"
    )
