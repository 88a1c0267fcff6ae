"""The path through the scales, and its parts against their definitions."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from scipy.fft import dctn, idctn
from skimage import data
from skimage.transform import downscale_local_mean

from skimage_lime import denoise_bm3d
from skimage_lime._compute.color_axes import LUMA, OPPONENT, mix
from skimage_lime._denoising.black import keep_black
from skimage_lime._denoising.blotches import even_blotches
from skimage_lime._denoising.denoise_planes import (
    CHUNK_ALIGNMENT,
    CHUNK_OVERLAP,
    denoise_planes,
)
from skimage_lime._denoising.noise.measure_noise import measure_noise
from skimage_lime._denoising.noise.noise_profile import NoiseProfile
from skimage_lime._denoising.points import restore_points
from skimage_lime._denoising.pyramid import add_enlarged, halve
from skimage_lime._denoising.sliding_dct import sliding_dct
from skimage_lime.data import scene

from .scenes import add_noise, as_planes, as_source, portrait, psnr

sides = st.integers(1, 30)
ONE = np.ones((1, 1), np.float32)


def block_by_block(noisy, pilot, sigmas, gains, shift):
    """One pass of the sliding DCT, by its definition."""
    taper = np.array([0.22, 0.42, 0.58, 0.78, 0.78, 0.58, 0.42, 0.22])
    padded, guide = (np.pad(x, 8, "symmetric") for x in (noisy, pilot))
    sums = np.zeros(padded.shape)
    for corner in itertools.product(*(range(-4 - shift, n, 4) for n in noisy.shape)):
        block = tuple(slice(8 + start, 16 + start) for start in corner)
        cell = np.clip(np.add(corner, 4) // 4, 0, np.subtract(gains.shape, 1))
        noise = sigmas**2 * gains[tuple(cell)]
        spectrum, signal = (dctn(x[block], norm="ortho") for x in (padded, guide))
        kept = signal**2 / (signal**2 + noise)
        if shift:
            kept = np.interp(spectrum**2 / noise, (6, 12), (0, 1))
        kept[0, 0] = 1
        sums[block] += idctn(spectrum * kept, norm="ortho") * np.outer(taper, taper)
    return sums[8:-8, 8:-8]


@given(st.integers(8, 30), st.integers(8, 30))
def test_sliding_dct_follows_its_definition(num_rows, num_cols):
    rng = np.random.default_rng(0)
    plane = rng.random((num_rows, num_cols), np.float32)
    sigmas = rng.uniform(0.03, 0.2, (8, 8)).astype(np.float32)
    gains = rng.uniform(0.5, 2, (num_rows // 4, num_cols // 4)).astype(np.float32)
    pilot = block_by_block(plane, plane, sigmas, gains, 2)
    (found,) = sliding_dct(plane[np.newaxis], sigmas[np.newaxis], gains, 1)
    assert_allclose(found, block_by_block(plane, pilot, sigmas, gains, 0), atol=1e-5)


def test_sliding_dct_is_the_same_on_any_number_of_threads():
    planes = as_planes(add_noise(data.camera()[:501] / 255, 0.1))
    one, three = (sliding_dct(planes, np.full((1, 8, 8), 0.1), ONE, n) for n in (1, 3))
    assert_array_equal(one, three)


@given(sides, sides)
def test_halving_is_a_mean_and_undoes_enlarging(num_rows, num_cols):
    half = np.random.default_rng(0).random((2, num_rows, num_cols), np.float32)
    planes = np.zeros((2, 2 * num_rows, 2 * num_cols), np.float32)
    add_enlarged(planes, half, 1)
    assert_allclose(halve(planes), half, atol=1e-6)
    odd = planes[:, 1:, 1:]
    padded = np.pad(odd, [(0, 0), (0, 1), (0, 1)], "edge")
    assert_allclose(halve(odd), downscale_local_mean(padded, (1, 2, 2)), atol=1e-6)


def test_enlarging_keeps_a_slope_straight():
    rows, cols = np.indices((15, 17), np.float32)
    ramp, planes = (rows + 3 * cols)[np.newaxis], np.zeros((1, 15, 17), np.float32)
    add_enlarged(planes, halve(ramp), 1)
    assert_allclose(planes[:, 2:-3, 2:-3], ramp[:, 2:-3, 2:-3], atol=1e-5)


def test_uniform_gains_multiply_the_variance():
    noisy = add_noise(portrait(), 0.05)
    assert_allclose(
        denoise_planes(as_planes(noisy), NoiseProfile.white(0.02, 3), 1, gains=4 * ONE),
        denoise_planes(as_planes(noisy), NoiseProfile.white(0.04, 3), 1),
        atol=1e-6,
    )


@pytest.mark.parametrize("bm3d_scale", [0, 1])
def test_places_without_noise_are_left(bm3d_scale):
    noisy = add_noise(np.full((64, 512), 0.5), 0.05)
    gains = np.tile(np.arange(128) < 32, (16, 1)).astype(np.float32)
    profile = measure_noise(as_source(noisy))
    (result,) = denoise_planes(
        as_planes(noisy), profile, 1, gains=gains, bm3d_scale=bm3d_scale
    )
    assert result[:, :120].std() < 0.01
    assert_allclose(result[:, 320:], noisy[:, 320:], atol=1e-5)


def test_bm3d_at_half_size_is_nearly_as_good_on_smoothed_noise():
    clean = data.astronaut()[:256, 100:356] / 255
    noisy = add_noise(clean, 0.03, blur=0.8)
    profile = measure_noise(as_source(noisy))
    full, half = (
        psnr(
            as_planes(clean), denoise_planes(as_planes(noisy), profile, 1, bm3d_scale=k)
        )
        for k in (0, 1)
    )
    assert psnr(clean, noisy) + 4 < full < half + 1


@pytest.mark.parametrize("bm3d_scale", [0, 1])
def test_a_chunk_with_its_overlap_matches_the_whole(bm3d_scale):
    noisy = add_noise(np.tile(data.astronaut()[:70], (1, 2, 1)) / 255, 0.03, blur=0.8)
    profile, start = measure_noise(as_source(noisy)), 3 * CHUNK_ALIGNMENT
    whole, chunk = (
        denoise_planes(as_planes(noisy[:, left:]), profile, 1, bm3d_scale=bm3d_scale)
        for left in (0, start)
    )
    whole, chunk = whole[..., start + CHUNK_OVERLAP :], chunk[..., CHUNK_OVERLAP:]
    # Sums are rounded in another order, which now and then changes a match.
    assert np.median(np.abs(chunk - whole)) < 1e-6
    assert_allclose(chunk, whole, atol=1 / 255)


@given(sides, sides)
def test_points_return_by_their_definition(num_rows, num_cols):
    noisy = np.random.default_rng(0).normal(0, 3, (num_rows, num_cols)).astype("f")
    blurred = ndimage.correlate(
        noisy, np.outer([1, 2, 1], [1, 2, 1]) / 16, None, "nearest"
    )
    # The blur leaves about 3 / 8 of white noise, and a little more in a block of 8.
    deviations = blurred / (3.5 / 8)
    found = np.zeros_like(noisy)
    restore_points(found, noisy, np.ones((8, 8), np.float32), ONE, 1)
    share = np.interp(deviations, (3.2, 4.5), (0, 1))
    assert_allclose(found, 1.6 * blurred * share, atol=1e-4)


def test_terraces_become_a_slope():
    slope = np.linspace(5, 12, 140) * np.ones((100, 1)) / 255
    terraces = np.rint(255 * slope) / 255
    (found,) = denoise_planes(
        as_planes(terraces), measure_noise(as_source(terraces)), 1
    )
    assert np.abs(np.diff(found)).max() < 0.3 / 255
    assert np.std(found - slope) < np.std(terraces - slope) / 2


def test_blotches_fade_while_edges_and_brightness_stay():
    clean = np.zeros((3, 47, 90), np.float32)
    clean[0] = 0.5
    clean[1, :, 45:] = 0.1
    planes = clean.copy()
    planes[1:] += np.random.default_rng(0).normal(0, 0.002, planes[1:].shape)
    brightness = np.tensordot(LUMA, mix(OPPONENT.T, planes), 1)
    even_blotches(planes, 0.006, np.ones((12, 23), np.float32))
    assert_allclose(
        np.tensordot(LUMA, mix(OPPONENT.T, planes), 1), brightness, atol=1e-6
    )
    assert np.std((planes - clean)[1:]) < 0.0007
    assert_allclose(planes[1, :, 44:46].mean(axis=0), [0, 0.1], atol=0.001)


@pytest.mark.parametrize(
    ("luma", "color", "kept"),
    [(0.01, 0.001, False), (0.01, 0.02, True), (0.8, 0.001, True)],
)
def test_only_a_shadows_color_that_is_lost_among_blotches_fades(luma, color, kept):
    planes = np.zeros((3, 90, 90), np.float32)
    planes[1:] = np.random.default_rng(0).normal(0, 0.003, planes[1:].shape)
    planes[:2] += np.reshape([luma, color - planes[1].mean()], (2, 1, 1))
    even_blotches(planes, 0.006, np.ones((23, 23), np.float32))
    assert planes[1].mean() / color == pytest.approx(
        float(kept), abs=0.1 if kept else 0.4
    )


@given(st.integers(0, 100))
def test_solid_black_is_an_opening(seed):
    plane = (np.random.default_rng(seed).random((40, 50)) < 0.006).astype(np.float32)
    centers = ndimage.minimum_filter(plane == 0, 15, mode="nearest")
    denoised = np.ones((1, 40, 50), np.float32)
    keep_black(denoised, plane[np.newaxis])
    assert_array_equal(denoised[0] == 0, ndimage.maximum_filter(centers, 15))


def test_real_color_in_a_dim_picture_is_no_blotch():
    """The cat's iris is green, and its fur is not."""
    dark, clean = (scene("cat", noise=noise).dark for noise in (1, 0))
    iris = np.s_[125:138, 160:190]

    def greenness(picture):
        red, green, _ = np.moveaxis(picture[iris] - picture.mean(axis=(0, 1)), -1, 0)
        return (green - red).mean()

    assert greenness(255 * denoise_bm3d(dark)) > 0.85 * greenness(clean) > 1
