"""A method runs the public steps that its docstring names, in that order."""

import sys

import numpy as np
import pytest

import skimage_lime as sl

LIME = ["initial_illumination", "rtv_weights", "refine_illumination"]


def public_steps(call):
    """Name the public functions that a call enters."""
    functions = (getattr(sl, name) for name in sl.__all__)
    public = {f.__code__ for f in functions if hasattr(f, "__code__")}
    entered = []

    def watch(frame, event, _):
        if event == "call" and frame.f_code in public:
            entered.append(frame.f_code.co_name)

    sys.setprofile(watch)
    try:
        call()
    finally:
        sys.setprofile(None)
    return entered[1:]


@pytest.mark.parametrize(
    ("method", "keywords", "steps"),
    [
        (sl.lime_enhance, {}, [*LIME, "apply_illumination"]),
        (
            sl.lime_enhance,
            {"max_size": 40, "denoise": True},
            [*LIME, "upsample_illumination", "apply_illumination", "recompose_denoise"],
        ),
        (
            sl.pbs_enhance,
            {"max_size": 40, "denoise": True},
            ["upsample_illumination", "apply_illumination", "denoise_bm3d"],
        ),
        (
            sl.auto_enhance,
            {},
            [
                *("choose_settings", "choose_grade", "estimate_cast", *LIME),
                *("choose_exposure", "upsample_exposure", "denoise_shadows", "relight"),
            ],
        ),
    ],
)
def test_the_public_steps_are_what_runs(noisy_dusk, method, keywords, steps):
    assert public_steps(lambda: method(noisy_dusk, **keywords)) == steps


@pytest.mark.parametrize("bad", [np.nan, -np.nan, np.inf, -np.inf, -1.0])
def test_the_quick_check_of_float32_lets_nothing_bad_through(bad):
    plane, weights = np.full((4, 5), 0.5, np.float32), np.ones((2, 4, 5), np.float32)
    weights[1, 2, 3] = bad
    with pytest.raises(ValueError, match="weights"):
        sl.refine_illumination(plane, weights)
    with pytest.raises(ValueError, match="illumination"):
        sl.rtv_weights(weights[1])
