"""auto_enhance and recover_highlights: speed, and the look on real photographs."""

import itertools

import numpy as np

from skimage_lime import auto_enhance, recover_highlights
from tests import measures
from tests.measures import psnr, read, read_folder, ssim

from .release import race
from .tools import (
    against_clahe,
    at_least,
    at_most,
    bm3d_package_seconds,
    bytes_per_pixel,
    faster,
    mosaic,
    report,
    seconds,
    timing_image,
)


def measure(data_dir):
    yield from _costs(data_dir)
    yield from _look(data_dir)
    yield from _scores(data_dir)
    psnr_db, similarity = measures.lol_scores(data_dir, auto_enhance)
    yield report("PSNR on LOL eval15", psnr_db, "{:.2f} dB", "aim: 20.45 dB")
    yield report("SSIM on LOL eval15", similarity, "{:.3f}", "aim: 0.803")


def _costs(data_dir):
    image = timing_image(data_dir)
    label = "auto_enhance(denoise=False)"
    yield against_clahe(label, auto_enhance, image, 3, denoise=False)
    times = race("sl.auto_enhance(image, denoise=False).shape", image=image)
    ratio = times.ours / times.released
    yield at_most(f"{label}, over the release's time", ratio, 1, "{:.2f}")
    frame = mosaic(image, (1080, 1920))
    ours = seconds(auto_enhance, frame, denoise=False, dtype=np.uint8)
    yield report(f"{label}, one 1080p frame", 1000 * ours, "{:.0f} ms", "aim: 20 ms")
    ours = seconds(auto_enhance, image, denoise=True)
    label = "auto_enhance(denoise=True), against the bm3d package on one channel"
    yield faster(label, ours, bm3d_package_seconds(data_dir), 10)
    peak = bytes_per_pixel(auto_enhance, mosaic(image, (4000, 6000)), denoise=True)
    yield at_most("Bytes a pixel at 24 megapixels, denoising", peak, 68, "{:.0f}")


def _look(data_dir):
    for name, target in ("mef", 0.28), ("backlit", 0.28):
        images = read_folder(data_dir / name)
        results = [auto_enhance(image, denoise=False) for image in images]
        level, flattened = measures.mean_contrast(images, results)
        yield at_most(f"Flattened texture, {name}", flattened, 0.05, "{:.1%}")
        yield at_least(f"Level of textured shadows, {name}", level, target, "{:.3f}")
        burnt = np.mean(list(map(measures.newly_saturated, images, results)))
        yield at_most(f"Newly saturated, {name}", burnt, 0.005, "{:.2%}")

    huts = _read_frame(data_dir / "clips/dark/huts.mp4", 20)
    level, chroma = measures.blacks(huts, auto_enhance(huts))
    yield at_most("Darker half of the huts clip, level", level, 0.15, "{:.3f}")
    yield at_most("Darker half of the huts clip, chroma", chroma, 8)
    yield at_most("Color of the huts clip's sky", _color(huts, np.s_[:150]), 3)
    garden = read(data_dir / "night/garden_10.jpg")
    level, _ = measures.blacks(garden, auto_enhance(garden))
    yield at_most("Darker half of garden_10, level", level, 0.12, "{:.3f}")

    alone = auto_enhance(read(data_dir / "cases/plain.png")).mean()
    for name, inside in ("border", np.s_[20:-20, 20:-20]), ("strip", np.s_[:400]):
        framed = auto_enhance(read(data_dir / f"cases/white_{name}.png"))
        change = abs(framed[inside].mean() / alone - 1)
        yield at_most(f"Change of the mean by a white {name}", change, 0.05, "{:.1%}")

    lows = read_folder(data_dir / "lol/train/low")[::4]
    steps = [measures.blockiness(auto_enhance(measures.as_jpeg(x, 75))) for x in lows]
    label = "Step across JPEG's grid, over the step elsewhere"
    yield at_most(label, np.mean(steps), 1.3, "{:.2f}")


def _scores(data_dir):
    lows, highs = (read_folder(data_dir / "lol/train" / n) for n in ("low", "high"))
    kept = np.median([psnr(auto_enhance(high), high) for high in highs])
    label = "LOL's well-exposed pictures against themselves, median"
    yield at_least(label, kept, 42, "{:.1f} dB")
    for label, function, (images, references), targets in (
        ("LOL train", auto_enhance, (lows, highs), (19.6, 0.815)),
        ("SICE, underexposed", auto_enhance, _sice(data_dir, "under"), (16, 0.77)),
        ("SICE, over-exposed", recover_highlights, _sice(data_dir, "over"), (14, 0.73)),
    ):
        results = [function(image, dtype=np.uint8) for image in images]
        psnr_db, similarity = (
            np.mean(list(map(score, results, references))) for score in (psnr, ssim)
        )
        yield at_least(f"PSNR on {label}", psnr_db, targets[0], "{:.2f} dB")
        yield at_least(f"SSIM on {label}", similarity, targets[1], "{:.3f}")


def _sice(data_dir, kind):
    paths = sorted((data_dir / "sice" / kind).iterdir())
    scenes = (path.name.split("_")[0] for path in paths)
    references = [read(data_dir / f"sice/reference/{scene}.png") for scene in scenes]
    return list(map(read, paths)), references


def _color(image, region):
    """How far apart the result's channels are there, in grey levels."""
    return 255 * np.ptp(auto_enhance(image)[region], axis=-1).mean()


def _read_frame(path, index):
    import av

    with av.open(path) as video:
        frame = next(itertools.islice(video.decode(video=0), index, None))
        return frame.to_ndarray(format="rgb24")
