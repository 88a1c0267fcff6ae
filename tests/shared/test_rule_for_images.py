"""One rule for images in and out, and every function held to it."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import skimage_lime as sl
from skimage_lime import baselines, metrics


def last_frame(function):
    return lambda image, **keywords: list(function([image, image], **keywords))[-1]


def with_light(function):
    return lambda image, **keywords: function(image, 0.3, **keywords)


FILTERS = {
    "apply_illumination": with_light(sl.apply_illumination),
    "auto_enhance": sl.auto_enhance,
    "denoise_bm3d": sl.denoise_bm3d,
    "denoise_shadows": with_light(sl.denoise_shadows),
    "denoise_video": last_frame(sl.denoise_video),
    "downsample_image": partial(sl.downsample_image, max_size=3000),
    "enhance": partial(sl.enhance, estimate=sl.initial_illumination, max_size=20),
    "enhance_video": last_frame(sl.enhance_video),
    "lime_enhance": sl.lime_enhance,
    "lime_enhance, alm": partial(sl.lime_enhance, solver="alm"),
    "lime_enhance, exact": partial(sl.lime_enhance, solver="exact"),
    "lime_enhance, small": partial(sl.lime_enhance, max_size=9, denoise=True),
    "pbs_enhance": sl.pbs_enhance,
    "pbs_enhance, small": partial(
        sl.pbs_enhance, max_size=9, per_channel=True, denoise=True
    ),
    "recompose_denoise": with_light(partial(sl.recompose_denoise, chroma=True)),
    "balance_white": sl.balance_white,
    "recover_highlights": sl.recover_highlights,
    "relight, graded": with_light(
        partial(sl.relight, grade=sl.Grade((0.01, -0.004, 0), 1, 1.2, 0.9))
    ),
    "relight": with_light(sl.relight),
    **{name: getattr(baselines, name) for name in baselines.__all__},
}
MAPS = {
    "auto_illumination": sl.auto_illumination,
    "initial_illumination": sl.initial_illumination,
    "initial_illumination, bilateral": partial(
        sl.initial_illumination, method="bilateral"
    ),
    "lime_illumination": sl.lime_illumination,
    "pbs_illumination": sl.pbs_illumination,
}
# These follow the rule too, but not every part of it applies to them.
OTHERS = {
    "choose_grade": lambda *a, **k: np.hstack(sl.choose_grade(*a, **k)),
    "choose_settings": lambda *a, **k: np.array(sl.choose_settings(*a, **k)),
    "discrete_entropy": metrics.discrete_entropy,
    "estimate_cast": sl.estimate_cast,
    "estimate_noise": sl.estimate_noise,
    "refine_illumination": sl.refine_illumination,
    "upsample_exposure": partial(sl.upsample_exposure, [[0.5]]),
    "upsample_illumination": partial(sl.upsample_illumination, [[0.5]]),
}


def each(*groups):
    functions = {name: f for group in groups for name, f in group.items()}
    return pytest.mark.parametrize("function", functions.values(), ids=functions)


@pytest.fixture(scope="module")
def image(noisy_dusk):
    return noisy_dusk[20:57, 30:71]


def assert_same(found, expected):
    # Rounding can tip BM3D's choice of blocks, or a histogram's bin, here and there.
    assert np.shape(found) == np.shape(expected)
    assert np.mean(np.abs(found - expected)) < 2e-5


def test_every_function_of_an_image_is_listed():
    listed = {name.split(",")[0] for name in FILTERS | MAPS | OTHERS}
    functions = {
        name for name in sl.__all__ if name.islower() and callable(getattr(sl, name))
    }
    assert functions - listed == {
        "choose_exposure",
        "enhance_file",
        "rtv_weights",
        "smooth_weighted",
    }


@each(FILTERS, MAPS, OTHERS)
def test_the_same_picture_in_any_type_and_memory(function, image):
    expected = function(image)
    for same in (
        image.astype(np.uint16) * 257,
        (image.astype(np.uint16) * 257).astype(">u2"),
        image / 255,
        (image / 255).astype(np.float32),
        (image / 255).astype(">f8"),
        np.asfortranarray(image),
        image[::-1, :, ::-1].copy()[::-1, :, ::-1],
        Image.fromarray(image),
    ):
        assert_same(function(same), expected)
    for same, white in (image.astype(int), 255), (image * 16.0, 4080):
        assert_same(function(same, data_range=white), expected)


@each(FILTERS, MAPS)
def test_result_types(function, image):
    expected = function(image)
    assert expected.dtype == function(image > 30).dtype == np.float64
    for single in np.float16, np.float32:
        assert function((image / 255).astype(single)).dtype == np.float32
    assert_same(function(image, dtype=np.float32), expected)


@each(FILTERS)
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_integer_results_are_rounded(function, image, dtype):
    result, white = function(image, dtype=dtype), np.iinfo(dtype).max
    assert result.dtype == dtype
    # Integers are worked out in float32. A last bit can change what BM3D matches.
    unrounded = function(image, dtype=np.float32).astype(float)
    assert np.quantile(np.abs(result - white * unrounded), 0.99) < 0.51 + white * 1e-5


@each(FILTERS, MAPS, OTHERS)
@pytest.mark.parametrize("axis", [0, 1, -3])
def test_channels_on_any_axis(function, image, axis):
    result = function(np.moveaxis(image, -1, axis), channel_axis=axis)
    if np.ndim(result) == 3:
        result = np.moveaxis(result, axis, -1)
    assert_same(result, function(image))


@each(FILTERS, MAPS)
@pytest.mark.parametrize("num_colors", [1, 3])
def test_alpha_is_only_carried(function, image, num_colors):
    colors, alpha = image[..., :num_colors], image[::-1, :, 1]
    result, expected = function(np.dstack([colors, alpha])), function(colors)
    if expected.ndim == 3:
        assert_allclose(result[..., -1], alpha / 255, atol=1e-7)
        result = result[..., :-1]
    assert_same(result, expected)


@each(FILTERS, MAPS)
def test_grey_with_or_without_an_axis(function, image):
    expected = function(image[..., 0])
    assert_array_equal(function(image[..., 0], channel_axis=None), expected)
    assert_same(np.squeeze(function(image[..., :1])), expected)


@each(FILTERS, MAPS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (7, 1), (13, 17), (3000, 5)])
def test_any_shape_gives_a_new_array_in_range(function, shape):
    for channels in (), (3,):
        image = np.random.default_rng(0).random(shape + channels, np.float32) / 3
        image.flags.writeable = False
        result = function(image)
        assert result.shape in (shape, image.shape)
        assert 0 <= result.min() <= result.max() <= 1
        assert not np.shares_memory(result, image)


@each(FILTERS, MAPS)
@pytest.mark.parametrize(
    ("left", "right"), [(0, 0), (1, 1), (0.2, 0.2), (0, 0.2), (0, 1), (0, 1e-7)]
)
def test_flat_pictures_stay_finite_and_black_stays_black(function, left, right):
    image = np.full((40, 64, 3), float(left))
    image[:, 32:] = right
    result = function(image)
    assert 0 <= result.min() <= result.max() <= 1
    # By their definitions, these may lift black where anything else is lighter.
    lifting = "equalize", "cvc", "jiep", "msrcr", "srie"
    lifts = getattr(function, "__name__", "").startswith(lifting)
    if left == 0 and result.ndim == 3 and not lifts:
        assert_allclose(result[:, :32], 0, atol=1e-9)


UNCLIPPED = "denoise_bm3d", "denoise_video"


@each({name: f for name, f in FILTERS.items() if name not in UNCLIPPED}, MAPS)
def test_overshoot_is_clipped(function, image):
    sharpened = np.clip(image / 40 - 0.4, -0.5, 1.5)
    assert_same(function(sharpened), function(np.clip(sharpened, 0, 1)))


@each(FILTERS, MAPS, OTHERS)
@pytest.mark.parametrize(
    ("bad", "keywords", "remedy"),
    [
        (np.full((9, 9, 3), 200.0), {}, "data_range"),
        (np.ones((9, 9, 3), np.int64), {}, "data_range"),
        (np.ones((9, 9, 3)), {"data_range": 0}, "data_range"),
        (np.pad([[np.nan]], 4), {}, "nan_to_num"),
        (np.pad([[np.inf]], 4), {}, "nan_to_num"),
        (np.ones((9, 9), complex), {}, "real part"),
        (np.ones((0, 9, 3)), {}, "at least one pixel"),
        ("night.jpg", {}, "imread"),
        (np.ones(9), {}, "channel_axis"),
        (np.ones((3, 9, 9)), {}, "channel_axis"),
        (np.ones((2, 2, 9, 9, 3)), {}, "channel_axis"),
        (np.ones((2, 9, 9, 3)), {"channel_axis": None}, "channel_axis"),
        (np.ones((9, 9, 3)), {"channel_axis": 3}, "channel_axis"),
    ],
)
def test_bad_images_name_the_remedy(function, bad, keywords, remedy):
    with pytest.raises(ValueError, match=remedy):
        function(bad, **keywords)
