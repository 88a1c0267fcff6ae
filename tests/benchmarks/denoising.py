"""Denoising, on real noise and against published figures and the bm3d package."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import ndimage
from skimage import color, data, io
from skimage.transform import downscale_local_mean
from skimage.util import img_as_ubyte

from skimage_lime import (
    apply_illumination,
    auto_enhance,
    denoise_bm3d,
    estimate_noise,
    initial_illumination,
    recompose_denoise,
    refine_illumination,
)
from tests.denoising.scenes import PUBLISHED_SET12, add_noise, psnr
from tests.measures import read, read_folder, ssim

from .release import race
from .tools import at_least, at_most, bytes_per_pixel, faster, once, report

SIGMA = 25 / 255
PHOTOGRAPHS = ("astronaut", "chelsea", "coffee", "rocket")
LARGE_SHAPE = (4000, 6000)
# Ten times the pixels may take this much longer and still count as linear.
MAX_SLOWDOWN = 14


def measure(data_dir: Path) -> Iterator[tuple[str, str, str, bool | None]]:
    """Yield a label, a value, a target and whether it is met, for each figure."""
    set12 = [io.imread(path) / 255 for path in sorted(data_dir.glob("set12/*.png"))]
    yield from _real_noise(data_dir)
    yield from _night(data_dir / "night")
    yield from _published(set12)
    yield _color()
    yield _speed(io.imread(data_dir / "lime" / "1.bmp")[..., 1] / 255)
    yield from _scaling()
    yield _estimates(set12)
    yield from _low_light(data_dir / "lol" / "eval15")


def _real_noise(data_dir):
    for name, target in ("polyu", 38.1), ("cc15", 37.5):
        noisy, clean = (
            [image / 255 for image in read_folder(data_dir / "noise" / name / part)]
            for part in ("noisy", "clean")
        )
        before = np.mean(list(map(psnr, clean, noisy)))
        after = np.mean(list(map(psnr, clean, map(denoise_bm3d, noisy))))
        yield report(f"{name}, as taken", before, "{:.2f} dB")
        yield at_least(f"{name}, after blind denoise_bm3d", after, target, "{:.2f} dB")
    clean = [read(path) / 255 for path in sorted(data_dir.glob("cc0/gb82_*"))]
    kept = min(map(psnr, clean, map(denoise_bm3d, clean)))
    yield at_least(
        "Clean photographs, after against before: worst", kept, 42, "{:.1f} dB"
    )


def _night(folder):
    for name in "van.jpg", "van_darker.jpg":
        van = auto_enhance(read(folder / name))
        colors = color.rgb2lab(downscale_local_mean(van, (4, 4, 1)))[..., 1:]
        fine, coarse = (ndimage.gaussian_filter(colors, (s, s, 0)) for s in (1, 8))
        blotches = np.sqrt(np.mean(np.sum((fine - coarse) ** 2, axis=-1)))
        yield at_most(f"{name}: CIELAB colour 4 to 32 pixels wide", blotches, 2.5)

    image, label = read(folder / "garden_8.jpg"), "at 12 noisy megapixels"
    code = "sl.lime_enhance(image, denoise=True).shape"
    ours, released, _ = race(code, rounds=3, image=image)
    yield faster(f"Denoised LIME {label}, against the release", ours, released, 1.5)
    peak = bytes_per_pixel(auto_enhance, read(folder / "garden_10.jpg"))
    yield at_most(f"auto_enhance {label}, bytes a pixel", peak, 68, "{:.0f}")


def _published(set12):
    for level, published in PUBLISHED_SET12.items():
        sigma = level / 255
        score = np.mean(
            [
                psnr(clean, denoise_bm3d(add_noise(clean, sigma), sigma))
                for clean in set12
            ]
        )
        met = bool(abs(score - published) <= 0.15)
        target = f"within 0.15 dB of {published}"
        yield f"BM3D on Set12, sigma {level}", f"{score:.2f} dB", target, met


def _color():
    import bm3d

    gaps = []
    for name in PHOTOGRAPHS:
        clean = getattr(data, name)() / 255
        noisy = add_noise(clean, SIGMA)
        theirs = np.clip(bm3d.bm3d_rgb(noisy, SIGMA), 0, 1)
        gaps.append(psnr(clean, denoise_bm3d(noisy, SIGMA)) - psnr(clean, theirs))
    return (
        "Colour BM3D at sigma 25, less the bm3d package",
        f"{np.mean(gaps):+.2f} dB (worst {min(gaps):+.2f})",
        "-0.2 dB or more on each",
        bool(min(gaps) >= -0.2),
    )


def _speed(channel):
    import bm3d

    noisy = add_noise(channel, SIGMA)
    for denoiser in bm3d.bm3d, denoise_bm3d:
        denoiser(noisy[:32, :32], SIGMA)
    ours = np.median([once(denoise_bm3d, noisy, SIGMA) for _ in range(5)])
    ratio = once(bm3d.bm3d, noisy, SIGMA) / ours
    return (
        "BM3D on one 680 x 720 channel, against the bm3d package",
        f"{ratio:.0f} times faster ({ours:.2f} s)",
        "20 or more; aim for 50",
        bool(ratio >= 20),
    )


def _scaling():
    noisy = np.clip(add_noise(data.astronaut() / 255, SIGMA), 0, 1)
    repeats = [-(-size // len(noisy)) for size in LARGE_SHAPE]
    large = np.tile(np.rint(255 * noisy).astype(np.uint8), (*repeats, 1))
    large = large[: LARGE_SHAPE[0], : LARGE_SHAPE[1]]
    small = large[: LARGE_SHAPE[0] // 4, : LARGE_SHAPE[1] * 2 // 5]
    slowdown = once(denoise_bm3d, large) / once(denoise_bm3d, small)
    yield (
        "Colour BM3D, 24 megapixels against 2.4",
        f"{slowdown:.1f} times the time",
        f"at most {MAX_SLOWDOWN}",
        bool(slowdown <= MAX_SLOWDOWN),
    )
    peak = bytes_per_pixel(denoise_bm3d, large)
    label = "Peak memory of colour BM3D at 24 megapixels"
    yield label, f"{peak:.0f} bytes a pixel", "at most 100", bool(peak <= 100)


def _estimates(set12):
    photographs = [getattr(data, name)() / 255 for name in PHOTOGRAPHS]
    errors = [
        abs(estimate_noise(add_noise(clean, sigma)) / sigma - 1)
        for clean in set12 + photographs
        for sigma in np.array([10, 15, 25, 50]) / 255
    ]
    return (
        "Error of the estimated sigma on white noise, 10 to 50",
        f"{max(errors):.0%} at worst ({np.mean(errors):.0%} on average)",
        "within 15%",
        bool(max(errors) <= 0.15),
    )


def _low_light(folder):
    scores = []
    for path in sorted(folder.glob("low/*.png")):
        low, high = io.imread(path), io.imread(folder / "high" / path.name)
        illumination = refine_illumination(initial_illumination(low))
        plain = apply_illumination(low, illumination)
        denoised = recompose_denoise(plain, illumination, chroma=True)
        scores.append(
            [ssim(high, img_as_ubyte(result)) for result in (plain, denoised)]
        )
    before, after = np.mean(scores, axis=0)
    yield "SSIM of LIME on LOL eval15", f"{before:.3f}", "", None
    label = "SSIM of LIME and recompose_denoise(chroma=True) on LOL eval15"
    yield label, f"{after:.3f}", "0.73 or more", bool(after >= 0.73)
