"""Each quick step of a published method, against its slow definition."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from scipy import ndimage, optimize, sparse
from scipy.sparse.linalg import spsolve
from skimage import data, exposure

from skimage_lime.baselines import _bimef, _cvc, _jiep, _ldr, _mf, _msrcr, _npe, _srie
from tests import oracles
from tests.strategies import maps


@pytest.fixture(scope="module")
def grey(noisy_dusk):
    return noisy_dusk[30:53, 40:68, 2]


def test_npe_averages_the_neighbours_that_are_no_darker(grey):
    def mean(window, own):
        brighter = window[window >= own]
        return np.average(brighter, weights=np.exp(-brighter / 50))

    closed = ndimage.grey_closing(grey, 15, mode="mirror").astype(float)
    padded = np.pad(closed, 9, "reflect")
    expected = [
        mean(padded[row : row + 19, col : col + 19], own)
        for (row, col), own in np.ndenumerate(grey)
    ]
    assert_allclose(_npe._bright_pass(grey, 9).ravel(), expected)


def test_npe_has_the_tone_curve_of_its_program():
    curve = _npe._tone_curve()[[10, 50, 100, 200, 253, 255]]
    assert_allclose(curve, [128.15, 134.84, 150.47, 221.54, 256.59, 256.59], atol=0.005)


def test_ldr_spends_its_range_where_neighbours_differ():
    # Only the steps from 10 to 13 lie between neighbours.
    stripes = np.tile(np.uint8([10, 13]), (5, 4))
    curve = _ldr._find_curve(stripes, 2.5)
    assert_allclose(curve[[0, 10, 11, 12, 13, 255]], [0, 0, 85, 170, 255, 255])


def test_ldr_weighs_layers_by_the_logarithm_of_their_pairs():
    # One pair spans 100 to 101, and three span 101 to 103: log(4) is twice log(2).
    curve = _ldr._find_curve(np.uint8([[100, 101, 103, 101, 103]]), 2)
    assert_allclose(curve[100:104], np.array([0, 1, 3, 5]) * 255 / 5)


def test_cvc_counts_every_pair_in_a_whole_window(grey):
    expected = np.zeros((256, 256), int)
    for (row, col), own in np.ndenumerate(grey[2:-2, 2:-2]):
        np.add.at(expected[own], grey[row : row + 5, col : col + 5], 1)
        expected[own, own] -= 1
    assert_array_equal(_cvc._count_pairs(grey, 2), expected)


def test_cvc_target_minimises_its_objective():
    own = np.random.default_rng(0).dirichlet(np.ones(25)).reshape(5, 5)

    def residuals(flat):
        target = flat.reshape(own.shape)
        steps = np.diff(target, axis=0, prepend=0)
        return np.ravel([target - own, 2 * (target - 1 / 25), 3 * steps])

    best = optimize.least_squares(residuals, own.ravel()).x
    assert_allclose(_cvc._find_target(own, 2**2, 3**2).ravel(), best, atol=1e-7)


def test_cvc_spans_from_no_change_to_a_uniform_histogram():
    noise = np.random.default_rng(0).integers(40, 80, (60, 60), np.uint8)
    own = _cvc.cvc_enhance(noise, uniformity=0, smoothness=0, dtype=np.uint8)
    assert_array_equal(own[noise > 40], noise[noise > 40])
    # Uniform noise is uniform in pairs too, so its curve is then nearly a line.
    uniform = _cvc.cvc_enhance(noise, uniformity=1e6, smoothness=0)
    assert np.corrcoef(uniform.ravel(), noise.ravel())[0, 1] > 0.98
    assert np.ptp(uniform) > 0.95


@pytest.mark.parametrize("sigma", [1.5, 15, 250])
def test_msrcr_blurs_as_scipy_does(grey, sigma):
    expected = ndimage.gaussian_filter(grey / 1, sigma, mode="nearest", truncate=2)
    assert_allclose(_msrcr._blur(grey / 1, sigma), expected)


@given(plane=maps())
def test_mf_pyramids_lose_nothing(plane):
    weights = np.random.default_rng(0).dirichlet([1, 1], plane.shape).transpose(2, 0, 1)
    assert_allclose(_mf._fuse(np.stack([plane] * 2), weights, 3), plane, atol=1e-12)


def test_mf_hides_the_seam_between_versions():
    versions = np.stack([np.zeros((64, 64)), np.ones((64, 64))])
    left = np.broadcast_to(np.arange(64) < 32, (64, 64))
    fused = _mf._fuse(versions, np.stack([left, ~left]).astype(float), 4)
    assert 0 < np.diff(fused).max() < 0.1
    assert_allclose(fused[:, [0, -1]], [[0, 1]] * 64, atol=0.01)


def test_mf_equalises_as_scikit_image_does_where_the_range_is_full():
    full = data.camera() / 255
    expected = exposure.equalize_adapthist(full, clip_limit=0.014)
    assert np.abs(_mf._equalize_tiles(full) - expected).mean() < 0.01


@pytest.mark.parametrize("num_cols", [27, 28])
def test_srie_follows_the_papers_updates(grey, num_cols):
    def smooth(plane, weight):
        return np.fft.ifft2(np.fft.fft2(plane) / (1 + weight * spectrum)).real

    def gradient(plane):
        return np.stack([np.roll(plane, -1, axis) - plane for axis in (0, 1)])

    # Black specks make slopes steep enough to pass the threshold.
    s = np.log(np.where(grey % 7, grey, 0.001)[:, :num_cols])
    spectrum = sum(abs(np.fft.fft2(gradient(np.eye(1, s.size).reshape(s.shape)))) ** 2)
    r, light, b = 0 * s, s, 0
    for count in itertools.count(1):
        before = r, light
        x = np.exp(r) * gradient(r) + b
        down, across = np.sign(x) * np.maximum(abs(x) - 0.5, 0) - b
        pull = np.roll(down, 1, 0) - down + np.roll(across, 1, 1) - across
        r = np.minimum(smooth(s - light + 0.01 * pull, 0.01 * np.exp(r)), 0)
        b = np.exp(r) * gradient(r) - [down, across]
        light = np.maximum(smooth(s - r, 0.1 * np.exp(light)), s)
        norms = [
            np.linalg.norm(x, axis=(1, 2))
            for x in (np.subtract((r, light), before), before)
        ]
        if count >= 3 and any(norms[0] <= 0.001 * norms[1]):
            break
    assert_allclose(_srie._decompose(s, 0.01, 0.1, 2), (r, light), atol=1e-9)


def test_jiep_fits_a_line_in_each_window(noisy_dusk):
    value = noisy_dusk[:25, 30:60, 2] / 255
    brightest = ndimage.maximum_filter(value, 5)
    windows = [
        np.s_[max(row - 20, 0) : row + 21, max(col - 20, 0) : col + 21]
        for row, col in np.ndindex(value.shape)
    ]
    sums, counts = np.zeros((2, *value.shape))
    for window in windows:
        x, y = value[window].ravel(), brightest[window].ravel()
        ridge = np.vstack([np.vander(x, 2), [np.sqrt(1e-4 * x.size), 0]])
        line = np.linalg.lstsq(ridge, np.append(y, 0), rcond=None)[0]
        sums[window] += np.polyval(line, value[window])
        counts[window] += 1
    assert_allclose(_jiep._bright_channel(value, value[None]), sums / counts)


def test_jiep_matches_direct_solves(grey):
    value = grey / 255
    bright = _jiep._bright_channel(value, value[None])

    def solve(diagonal, weight, slopes, right_side):
        couplings = weight / np.maximum(abs(slopes), 1e-4)
        return oracles.smooth(right_side / diagonal, couplings, diagonal)

    light, r, change = value, np.ones_like(value), 1
    while change >= 0.01:
        before = light, r
        g = oracles.differences(value / r)
        g *= [ndimage.uniform_filter(each, 3) for each in g]
        light = solve(r**2 + 0.25, 1e-3, g, r * value + 0.25 * bright)
        r = solve(light**2, 1e-4, oracles.differences(value / light), light * value)
        pairs = zip((light, r), before, strict=True)
        change = min(np.linalg.norm(a - b) / np.linalg.norm(b) for a, b in pairs)
    assert_allclose(_jiep.jiep_enhance(grey), r * light ** (1 / 2.2), atol=1e-3)


@pytest.mark.parametrize("shape", [(40, 50), (27, 31), (160, 200)])
def test_bimef_resizes_as_pillow_does_away_from_the_border(dusk, shape):
    plane = dusk[..., 2].astype(np.float32)
    expected = Image.fromarray(plane).resize(shape[::-1], Image.Resampling.BICUBIC)
    difference = _bimef._resize(plane, shape) - np.asarray(expected)
    assert np.abs(difference[4:-4, 4:-4]).max() < 1e-3


def test_bimef_links_opposite_borders(dusk):
    value = dusk[..., 2] / 255
    small = _bimef._resize(value, (40, 50))
    index = np.arange(small.size).reshape(small.shape)
    system = identity = sparse.eye_array(small.size, format="csr")
    for axis in 0, 1:
        difference = identity[np.roll(index, -1, axis).ravel()] - identity
        step = (difference @ small.ravel()).reshape(small.shape)
        trend = np.apply_along_axis(np.convolve, axis, step, np.ones(5), "same")
        weights = sparse.diags_array(1 / (abs(step * trend).ravel() + 0.001))
        system = system + 0.5 * difference.T @ weights @ difference
    exact = spsolve(system.tocsc(), small.ravel()).reshape(small.shape)
    expected = _bimef._resize(exact, value.shape)
    assert_allclose(_bimef._estimate_light(value, 0.5, 1), expected, atol=2e-4)
