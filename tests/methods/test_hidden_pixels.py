"""What lies under a mask, or under full transparency, changes nothing visible."""

from functools import partial

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import skimage_lime as sl
from tests import measures, oracles

from .test_metered_region import each_hiding, masked, transparent


def in_chunks(function):
    def lazily(image):
        chunked = da.from_array(image, (40, 50, -1), asarray=False)
        return function(chunked, max_size=30).compute()

    return lazily


def blurred(image):
    return ndimage.gaussian_filter(image.max(axis=-1), 3)


FUNCTIONS = {
    "lime": sl.lime_enhance,
    "lime, exact": partial(sl.lime_enhance, solver="exact"),
    "lime, small": partial(sl.lime_enhance, max_size=30),
    "lime, denoised": partial(sl.lime_enhance, denoise=True),
    "lime, chunks": in_chunks(partial(sl.lime_enhance, denoise=True)),
    "lime, frames": lambda x: list(sl.enhance_video([x, x], method="lime"))[-1],
    "pbs": sl.pbs_enhance,
    "pbs, per channel": partial(sl.pbs_enhance, max_size=30, per_channel=True),
    "pbs, chunks": in_chunks(partial(sl.pbs_enhance, denoise=True)),
    "enhance": partial(sl.enhance, estimate=blurred),
    "bm3d": sl.denoise_bm3d,
    "auto, denoised": partial(sl.auto_enhance, denoise=True),
    "recompose": partial(sl.recompose_denoise, illumination=0.1),
    "refine": sl.refine_illumination,
    "refine, alm": partial(sl.refine_illumination, solver="alm"),
    "local_max": partial(sl.initial_illumination, method="local_max"),
    "upsample": partial(sl.upsample_illumination, np.eye(9)),
}


@pytest.fixture(scope="module")
def image(noisy_dusk):
    return noisy_dusk[:64, :80]


@pytest.fixture(scope="module")
def visible():
    outside = np.hypot(*np.ogrid[-20:44, -30:50]) > 15
    return outside & (np.random.default_rng(0).random((64, 80)) > 0.001)


@each_hiding
@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_hidden_values_have_no_influence(function, hide, image, visible):
    other = np.where(visible[..., np.newaxis], image, 255 - image)
    first, second = (np.asarray(function(hide(x, visible))) for x in (image, other))
    assert_array_equal(first[visible], second[visible])


@pytest.mark.parametrize("name", ["lime, small", "lime, denoised", "pbs"])
def test_one_masked_colour_does_not_move_the_others(name, image, visible):
    mask = np.dstack([~visible, 0 * visible, 0 * visible]) > 0
    first, second = (
        FUNCTIONS[name](np.ma.masked_array(x, mask))
        for x in (image, np.where(mask, 255, image))
    )
    assert_array_equal(first.compressed(), second.compressed())


def test_hidden_voxels(image, visible):
    stack, hidden = np.moveaxis(image, -1, 0), np.stack([~visible, visible, ~visible])
    first, second = (
        sl.lime_enhance(np.ma.masked_array(x, hidden), channel_axis=None)
        for x in (stack, np.where(hidden, 255, stack))
    )
    assert_array_equal(first.compressed(), second.compressed())


def test_the_steps_hand_the_mask_on(image, visible):
    hidden = masked(image, visible)
    initial = sl.initial_illumination(hidden)
    light = sl.refine_illumination(initial, sl.rtv_weights(initial))
    assert_array_equal(light.mask, ~visible)
    assert_allclose(light.data, sl.lime_illumination(hidden).data, atol=1e-6)


def test_hidden_pixels_have_no_say_in_the_solve(image):
    row, mask = [[0.2, 0.2, 0.2, 0.6, 0, 0, 0, 0]], [[0] * 4 + [1] * 4]
    found = sl.refine_illumination(np.ma.masked_array(row, mask), 1e6)
    assert_allclose(found.data, 0.3, atol=1e-3)


@each_hiding
@pytest.mark.parametrize("function", [sl.lime_enhance, sl.pbs_enhance])
def test_a_cutout_comes_out_as_it_would_alone(function, hide, image):
    wide = np.pad(image, [(0, 0), (0, 60), (0, 0)], constant_values=255)
    left = np.broadcast_to(np.arange(140) < 80, (64, 140))
    found = np.asarray(function(hide(wide, left)))[:, :80, :3]
    assert measures.psnr(found, function(image)) > 35


@pytest.mark.parametrize(
    "function",
    [sl.lime_enhance, partial(sl.pbs_enhance, max_size=30), in_chunks(sl.lime_enhance)],
)
def test_with_nothing_visible_the_picture_is_taken_as_it_is(function, image):
    found = function(transparent(image, np.zeros((64, 80), bool)))
    assert_allclose(found[..., :3], function(image), atol=1e-6)


@pytest.mark.parametrize("shape", [(20, 30), (5, 9, 11)])
def test_a_fidelity_for_each_pixel(shape):
    rng = np.random.default_rng(0)
    light, fidelity = rng.random(shape), 50 * rng.integers(0, 3, shape)
    found = sl.refine_illumination(light, fidelity=fidelity, channel_axis=None)
    assert_allclose(found, oracles.refine(light, fidelity=fidelity), atol=1e-3)
    with pytest.raises(ValueError, match="connected part"):
        sl.refine_illumination(light, fidelity=fidelity, alpha=0, channel_axis=None)
    with pytest.raises(ValueError, match='"fast"'):
        sl.refine_illumination(light, fidelity=1, solver="exact", channel_axis=None)


@each_hiding
def test_hidden_pixels_do_not_bleed_into_a_small_copy(hide, visible):
    image = np.dstack([np.where(visible, 51, 255).astype(np.uint8)] * 3)
    small = sl.downsample_image(hide(image, visible), max_size=17)
    assert_allclose(small[..., :3], 0.2, atol=1e-6)
