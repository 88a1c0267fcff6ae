"""The metrics against their definitions and against published figures."""

import timeit
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from skimage import io

from skimage_lime import metrics
from tests.metrics import oracles

# Sixteen times the pixels: a sort takes about 20 times as long, all pairs 256.
SIDES = (250, 1000)
MAX_SLOWDOWN = 64


def measure(data_dir: Path) -> Iterator[tuple[str, str, str, bool | None]]:
    """Yield a label, a value, a target and whether it is met, for each figure."""
    yield from _lightness_order()
    model = data_dir / "niqe" / "modelparameters.mat"
    for name, published in oracles.MATLAB_NIQE.items():
        score = metrics.niqe(io.imread(data_dir / "niqe" / name), model)
        yield _near(f"NIQE of {name}, against MATLAB", score, published, 0.01)
    photos = [io.imread(path) for path in sorted((data_dir / "mef").glob("*.png"))]
    entropy = np.mean([metrics.discrete_entropy(photo) for photo in photos])
    yield _near("Entropy of the MEF inputs", entropy, oracles.MEF_ENTROPY, 0.03)
    score = np.mean([metrics.niqe(photo, model) for photo in photos])
    yield _near("NIQE of the MEF inputs", score, oracles.MEF_NIQE, 0.03)


def _near(label, value, published, tolerance):
    met = bool(abs(value - published) <= tolerance)
    return label, f"{value:.4f}", f"within {tolerance} of {published}", met


def _lightness_order():
    rng = np.random.default_rng(0)
    tied = rng.integers(0, 8, (2, 40, 50, 3), dtype=np.uint8)
    error = abs(metrics.lightness_order_error(*tied) - oracles.all_pairs_loe(*tied))
    yield "LOE with ties, less its definition", f"{error:g}", "0", bool(error == 0)

    def seconds(side):
        pair = rng.random((2, side, side))
        runs = timeit.repeat(
            lambda: metrics.lightness_order_error(*pair, short_side=None),
            number=1,
            repeat=3,
        )
        return min(runs)

    small, large = map(seconds, SIDES)
    yield (
        "LOE's time for 16 times the pixels",
        f"{large / small:.0f} times ({large:.2f} s for 1 megapixel)",
        f"under {MAX_SLOWDOWN} times; quadratic is 256",
        large / small < MAX_SLOWDOWN,
    )
