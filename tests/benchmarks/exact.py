"""The exact solver, and the paper's Algorithm 1 beside it."""

import numpy as np

from skimage_lime import (
    initial_illumination,
    lime_enhance,
    refine_illumination,
    rtv_weights,
)
from tests import oracles
from tests.measures import read_folder

from .tools import (
    at_most,
    bytes_per_pixel,
    faster,
    mosaic,
    report,
    seconds,
    spsolve_seconds,
    timing_image,
)


def measure(data_dir):
    initial = initial_illumination(timing_image(data_dir))
    ours = seconds(refine_illumination, initial, solver="exact")
    yield faster('solver="exact", against spsolve', ours, spsolve_seconds(data_dir), 3)

    large = mosaic(timing_image(data_dir), (1360, 1440))
    for solver in "exact", "alm":
        peak = bytes_per_pixel(lime_enhance, large, solver=solver)
        yield at_most(f"Bytes a pixel at 2 megapixels, {solver=}", peak, 130, "{:.0f}")

    images = read_folder(data_dir / "lime") + read_folder(data_dir / "mef")
    gaps, counts, excesses = np.transpose(
        [_solve(initial_illumination(image)) for image in images], (2, 1, 0)
    )
    yield at_most(
        "Duality gap, strategies I to III, at worst", gaps.max(), 1e-4, "{:.2e}"
    )
    yield "Iterations", f"{counts.min():.0f} to {counts.max():.0f}", "", None
    for strategy, excess in zip(("I", "II", "III"), excesses, strict=True):
        label = f'solver="alm" above the optimum, strategy {strategy}'
        yield report(label, np.mean(excess), f"{{:.1%}} (at worst {excess.max():.1%})")


def _solve(initial):
    rows = []
    for weights in (1, rtv_weights(initial, sigma=0), rtv_weights(initial)):
        errors = []
        exact = refine_illumination(
            initial, weights, solver="exact",
            callback=lambda state, errors=errors: errors.append(state.error),
        )  # fmt: skip
        alm = refine_illumination(initial, weights, solver="alm")
        best, found = (oracles.objective(t, initial, weights) for t in (exact, alm))
        rows.append((errors[-1], len(errors), found / best - 1))
    return rows
