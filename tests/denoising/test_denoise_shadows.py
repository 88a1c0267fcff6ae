"""How much `denoise_shadows` removes, and what it leaves for the eye."""

import numpy as np
import pytest
from scipy import ndimage
from skimage import data

from skimage_lime import denoise_shadows, denoise_video

from .scenes import add_noise, portrait


@pytest.mark.parametrize("light", [0.2, 0.6])
def test_a_place_gets_its_share_of_the_change(light):
    noisy = add_noise(np.full((96, 96), 0.3), 0.04)
    left = denoise_shadows(noisy, light).std() / noisy.std()
    assert left == pytest.approx(light**2, abs=0.04)


def _last_frame(image, **keywords):
    *_, last = denoise_video([image, image[::-1], image], **keywords)
    return last


@pytest.mark.parametrize(
    "denoise", [lambda x, **keywords: denoise_shadows(x, 0, **keywords), _last_frame]
)
def test_a_larger_amount_removes_more(denoise):
    noisy = add_noise(0.2 + 0.3 * portrait(), 0.02)
    removed = [np.std(denoise(noisy, amount=x) - noisy) for x in (0, 0.3, 0.6, 1, 2)]
    assert removed[0] == 0
    assert (np.diff(removed) > 0).all()
    assert removed[1] < removed[3] / 2
    for amount in -0.1, 2.1, np.nan, "much":
        with pytest.raises(ValueError, match=r"`amount` must .* at most 2"):
            denoise(noisy, amount=amount)


def _leaves(seed):
    """A texture whose amplitude is inverse to its frequency, as foliage's is."""
    white = np.fft.fft2(np.random.default_rng(seed).normal(size=(256, 256)))
    frequency = np.hypot(*np.meshgrid(*[np.fft.fftfreq(256)] * 2))
    leaves = np.fft.ifft2(white / np.maximum(frequency, 0.02)).real
    return leaves / leaves.std()


def _fine_detail(image):
    return np.std(image - ndimage.gaussian_filter(image, 1.5, axes=(0, 1)))


@pytest.mark.parametrize("contrast", [0.03, 0.06])
def test_a_texture_that_fills_the_picture_keeps_its_detail_and_color(contrast):
    colors = np.dstack([_leaves(seed) for seed in (1, 2, 3)])
    image = 0.25 + contrast * (_leaves(0)[..., np.newaxis] + 0.3 * colors)
    result = denoise_shadows(image, 0.3)
    for part in (lambda x: x.mean(axis=2)), (lambda x: x[..., 0] - x[..., 2]):
        assert _fine_detail(part(result)) > 0.9 * _fine_detail(part(image))


@pytest.mark.parametrize("blur", [0, 0.8])
def test_noise_as_strong_as_such_a_texture_is_removed(blur):
    clean = data.rocket() / 255 / 2 + 0.1
    noisy = add_noise(clean, 0.025, blur=blur)
    assert np.std(denoise_shadows(noisy, 0.1) - clean) < 0.65 * 0.025


def test_what_is_as_strong_in_color_as_in_luma_is_no_texture():
    """Demosaiced noise can have a spectrum as straight as that of foliage."""
    noisy = 0.15 + 0.04 * np.dstack([_leaves(seed) for seed in range(3)])
    assert _fine_detail(denoise_shadows(noisy, 0.1)) < 0.7 * _fine_detail(noisy)


def test_blotches_of_color_go_although_the_grain_is_white_and_grey():
    blotches = add_noise(np.zeros((400, 400, 3)), 0.6 / 255, blur=8)
    blotches -= blotches.mean(axis=-1, keepdims=True)
    grain = np.random.default_rng(1).normal(10 / 255, 1.7 / 255, (400, 400, 1))
    result = denoise_shadows(grain + blotches, 0.05)
    assert np.std(result - result.mean(axis=-1, keepdims=True)) < blotches.std() / 3


def test_faint_ground_under_a_clean_sky_keeps_its_texture():
    ground = np.random.default_rng(1).normal(5, 0.7, (200, 400))
    sky = np.linspace(60, 90, 200)[:, np.newaxis] * np.ones(400)
    image = np.rint(add_noise(np.vstack([sky, ground]), 0.3)).astype(np.uint8)
    result = 255 * denoise_shadows(image, 0.1)
    assert result[220:].std() > 0.6 * image[220:].std()


def test_a_small_picture_keeps_more_of_its_coarse_grain():
    noisy = add_noise(np.full((1750, 1750), 0.1, np.float32), 0.01, blur=0.8)
    small, large = (
        ndimage.uniform_filter(denoise_shadows(x, 0.1)[:400, :400], 3).std()
        for x in (noisy[:400, :400], noisy)
    )
    assert 2.6 * large < small < 0.6 * noisy.std()


def test_a_nearly_black_picture_loses_its_blotches_of_color():
    """Its fine noise is white, as after scaling down, and hides nothing wider."""
    blotches = add_noise(np.zeros((400, 400, 3)), 0.6 / 255, blur=3)
    blotches -= blotches.mean(axis=-1, keepdims=True)
    grain = np.random.default_rng(1).normal(4 / 255, 0.7 / 255, (400, 400, 1))
    result = denoise_shadows(grain + blotches, 0.05)
    assert np.std(result - result.mean(axis=-1, keepdims=True)) < blotches.std() / 3
