import inspect
import textwrap

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import skimage_lime as sl
from tests import measures


def recipe(function):
    """Return the steps that a function's docstring lists, as code."""
    block = inspect.getdoc(function).split("these steps::\n\n")[1].split("\n\n")[0]
    return textwrap.dedent(block)


def follow(function, **names):
    names |= {name: getattr(sl, name) for name in sl.__all__}
    exec(recipe(function), names)
    return names


@pytest.mark.parametrize("rows", [np.s_[:100], np.s_[:90, :200]])
def test_the_map_equals_its_steps(rows):
    image = measures.as_jpeg(data.chelsea()[rows] // 8, 80).copy()
    image[:20, :90] = 230
    exposure = follow(sl.auto_illumination, image=image)["exposure"]
    assert np.ptp(exposure) > 0.3
    assert_allclose(sl.auto_illumination(image), exposure, atol=1e-4)


@pytest.mark.parametrize("highlights", [False, True])
@pytest.mark.parametrize("masked", [False, True])
def test_equals_its_steps(highlights, masked):
    """A dim room in warm light, with a pale window, needs every step."""
    scene = data.coffee()[::2, ::2] / 255 * (0.25, 0.2, 0.1)
    window = 0.85 + 0.14 * data.camera()[:70, :150, None] / 255
    scene[:70, :150] = window * (0.9, 0.9, 0.65)
    image = np.random.default_rng(0).normal(255 * scene, 3).clip(0, 255).astype("u1")
    mask = np.indices(image.shape[:2])[1] < 220 if masked else None
    keywords = {"mask": mask, "highlights": highlights}
    steps = follow(sl.auto_enhance, image=image, **keywords)
    assert_array_equal(sl.auto_enhance(image, **keywords), steps["enhanced"])
    assert steps["shadows"] > 0.1
    assert steps["white_balance"] > 0.01
    assert (
        steps["clean"][:60, :140].mean() < 0.995 * scene[:60, :140].mean()
    ) == highlights


def grain(shape):
    """Return a texture whose mean is 1."""
    gravel = np.tile(data.gravel(), (2, 2))[: shape[0], : shape[1]]
    return gravel / gravel.mean()


@pytest.mark.parametrize("denoise", ["auto", True, False])
def test_no_strength_returns_the_input(noisy_dusk, denoise):
    image = np.tile(noisy_dusk, (1, 3, 1))
    assert_array_equal(sl.auto_enhance(image, strength=0, denoise=denoise), image / 255)


def test_strength_acts_smoothly(noisy_dusk):
    results = [sl.auto_enhance(noisy_dusk, strength=s) for s in np.linspace(0, 2, 41)]
    assert (np.diff([result.mean() for result in results]) > 0).all()
    assert np.abs(np.diff(results, axis=0)).max() < 0.06


@pytest.mark.parametrize("name", ["astronaut", "chelsea", "coffee"])
def test_a_darkened_photograph_comes_back(name):
    lit = getattr(data, name)()[::2, ::2]
    dark = lit // 6
    assert measures.psnr(sl.auto_enhance(dark), lit) > measures.psnr(dark, lit) + 7


def test_a_clean_picture_skips_denoising():
    clean = np.tile(np.linspace(0.02, 0.3, 120), (80, 1))
    assert_array_equal(sl.auto_enhance(clean), sl.auto_enhance(clean, denoise=False))


def test_shadows_end_no_noisier_and_lit_areas_keep_their_grain():
    scene = np.repeat([[0.06, 0.9]], 96, axis=1).repeat(96, axis=0)
    noisy = np.random.default_rng(0).normal(scene, 0.01)
    result = sl.auto_enhance(noisy)
    assert result[:, :80].mean() > 0.15
    assert result[:, :80].std() < 0.014
    assert result[:, 112:].std() == pytest.approx(0.01, rel=0.2)


def test_a_backlit_edge_gets_no_halo():
    scene = np.repeat([[0.05, 0.8]], 301, axis=1).repeat(50, axis=0)
    row = sl.auto_enhance(scene)[25]
    assert row[0] > 0.1
    for side in row[:301], row[301:]:
        assert np.abs(np.diff(side)).max() < 2 / 255
        assert np.ptp(side) < 10 / 255


@pytest.mark.parametrize("shift", [0, 3])
def test_jpeg_blocks_are_hidden_wherever_the_grid_lies(shift):
    image = measures.as_jpeg(data.coffee()[:200, :304] // 10, 75)[shift:, shift:]
    plain, clean = (
        measures.blockiness(
            sl.auto_enhance(image, denoise=denoise)[8 - shift :, 8 - shift :]
        )
        for denoise in (False, "auto")
    )
    assert clean < 1.3 < plain


@pytest.mark.parametrize(("name", "target"), [("mef", 0.28), ("backlit", 0.28)])
def test_photographs_in_mixed_light_keep_their_contrast(data_dir, name, target):
    images = measures.read_folder(data_dir / name)
    results = [sl.auto_enhance(image, denoise=False) for image in images]
    level, flattened = measures.mean_contrast(images, results)
    assert level >= target
    assert flattened <= 0.05
    assert np.mean(list(map(measures.newly_saturated, images, results))) < 0.001


def test_a_bright_sky_keeps_its_clouds_while_the_ground_comes_up():
    image = data.camera() / 255
    image = np.dstack([np.vstack([0.7 + 0.28 * image[300:], 0.15 * image[200:]])] * 3)
    result = sl.auto_enhance(image, denoise=False)
    assert measures.contrast(image[212:], result[212:])[0] > 0.24
    assert measures.contrast(image[:212], result[:212])[1] < 0.06


def test_a_small_backlit_subject_comes_up():
    scene = np.full((300, 400), 0.85)
    scene[150:, 150:230] = 0.02 + data.camera()[100:250, 200:280] / 2550
    subject = np.s_[160:, 160:220]
    assert sl.auto_enhance(scene)[subject].mean() > 2.5 * scene[subject].mean()


def night_shot(scene):
    noisy = np.random.default_rng(0).normal(np.dstack([scene] * 3), 1)
    return sl.auto_enhance(noisy.round().clip(0, 255).astype(np.uint8))[..., 1]


def test_a_floodlit_tower_gets_no_halo_and_its_sky_stays_dark():
    rows, cols = np.mgrid[:240, -160:160]
    scene = np.where(rows < 170, 14.0, 12 * grain(rows.shape))
    scene[(abs(cols) <= 5) & (rows > 70) & (rows < 170)] = 235
    sky, away = night_shot(scene)[80:130], abs(cols[0]) - 5
    near, far = sky[:, (away > 2) & (away < 7)].mean(), sky[:, away > 60].mean()
    assert near == pytest.approx(far, rel=0.07)
    assert far < 0.22


def test_the_glow_of_a_lamp_does_not_become_a_disc():
    lamp = 255 * np.exp(-np.square(np.hypot(*np.ogrid[-100:100, -160:160])) / 150)
    result = night_shot(lamp + 1)
    assert result[abs(lamp - 5) < 1].mean() < 0.45 * result[abs(lamp - 57) < 5].mean()


def test_the_rounding_of_a_codec_stays_dark_and_grey():
    frame = np.tile(np.uint8([4, 1, 4]), (180, 320, 1))
    frame[:, 250:] = 2, 2, 4
    frame[60:130, 90:170] = data.astronaut()[:140:2, 150:310:2] // 5
    frame[:30], frame[160:] = (10, 7, 11), 4  # A cloud, and a path that has no tint.
    result = sl.auto_enhance(frame)
    assert measures.blacks(frame, result)[0] < 0.15
    for dark in result[:25], result[35:55], result[165:]:
        assert np.ptp(dark, axis=-1).mean() < 2 / 255
    assert np.ptp(result[65:125, 95:165], axis=-1).mean() > 0.08


def test_a_cast_of_one_grey_level_is_not_brightened():
    grey = 2 + np.dstack([data.camera()[::2, ::2]] * 3) / 20
    result = sl.auto_enhance((grey + np.array([-0.4, 0.8, -0.4])) / 255, denoise=False)
    assert result.mean() > 0.35
    assert np.ptp(result, axis=-1).mean() < 0.01


def test_a_veil_of_color_is_not_brightened():
    scene = np.dstack([data.camera()[::2, ::2] / 1500] * 3)
    scene[:, 180:], scene[:60] = 0, 0.9 * data.chelsea()[:60, :256] / 255
    veiled = scene + np.array([0.04, 0.01, 0.04])
    exposure = sl.auto_illumination(veiled)
    ours, plain = sl.auto_enhance(veiled, denoise=False), sl.relight(veiled, exposure)
    assert np.ptp(ours[200, 220]) < 0.4 * np.ptp(plain[200, 220])


def test_a_veil_is_not_brightened_into_fog():
    veiled = data.astronaut()[::2, ::2] / 1500 + 0.02
    ours = sl.auto_enhance(veiled, denoise=False)
    plain = sl.relight(veiled, sl.auto_illumination(veiled))
    assert 0 < np.quantile(ours, 0.02) < 0.88 * np.quantile(plain, 0.02)


@pytest.mark.parametrize("color", [(0.35, 1, 0.1), (1, 0.4, 0.15), (0.2, 0.4, 1)])
def test_the_darkest_thing_keeps_its_own_color(color):
    scene = data.chelsea()[:200, :256] / 800 + 0.15
    scene[10:40, 20:120] = 0.95
    scene[140:] = np.linspace(0.04, 0.2, 256)[:, np.newaxis] * color
    ours = sl.auto_enhance(scene, denoise=False)
    lawn = ours[160:, :30].mean(axis=(0, 1))
    assert lawn.max() > 0.08
    assert_allclose(lawn / lawn.max(), color, atol=0.12)


def test_a_lamp_gets_no_dark_rim():
    distance = np.hypot(*np.ogrid[-400:400, -500:500])
    scene = np.where(distance < 150, 0.95, 0.04)
    wall = sl.auto_enhance(scene, denoise=False)
    assert wall[0, 0] > 0.08
    assert_allclose(wall[distance > 151], wall[0, 0], atol=10 / 255)


@pytest.mark.parametrize("radius", [1.5, 3, 6, 10])
def test_a_glowing_lamp_leaves_no_dark_patch_on_a_wall(radius):
    wall = 0.2 * data.gravel()[:256, :256] / 255
    distance = np.hypot(*np.ogrid[-128:128, -128:128])
    lit = np.minimum(wall + 1.5 * np.exp(-((distance / radius) ** 2)), 1)
    with_lamp, without = (sl.auto_enhance(a, denoise=False) for a in (lit, wall))
    rings = (np.abs(distance - middle) < 3 for middle in range(3, 120, 3))
    ratios = [with_lamp[ring].mean() / without[ring].mean() for ring in rings]
    assert min(ratios) > 0.9 * ratios[-1]


def test_a_lit_face_in_a_dark_picture_does_not_turn_pale():
    scene = 0.1 * data.gravel()[:200, :300] / 255
    scene[60:140, 110:190], scene[:8, :40] = 0.5, 0.75
    assert 0.55 < sl.auto_enhance(scene, denoise=False)[100, 150] < 0.83


def test_texture_in_a_shadow_keeps_its_relative_contrast():
    ground = 0.03 + 0.08 * data.gravel()[:120, :256] / 255
    scene = np.vstack([np.linspace(0.95, 0.7, 60)[:, None] + 0 * ground[0], ground])
    before, after = (x[90:] for x in (scene, sl.auto_enhance(scene, denoise=False)))
    assert after.mean() > 3 * before.mean()
    assert after.std() / after.mean() > before.std() / before.mean()


def test_the_sun_does_not_hold_the_sky_back():
    distance = np.hypot(*np.ogrid[-100:200, -200:200])
    scene = 0.3 + 0.7 * np.exp(-np.maximum(distance - 10, 0) / 30)
    scene[200:] = 0.1 * data.gravel()[:100, :400] / 255
    sky = sl.auto_enhance(scene, denoise=False)[100, 200:]
    assert sky[-1] > 0.42
    assert np.diff(sky).max() < 1e-3  # The glow still only fades.


def test_the_space_between_stars_stays_dark():
    stars = data.hubble_deep_field()[:400, :400]
    result = sl.auto_enhance(stars, denoise=False)
    assert np.median(result) < 0.15
    assert np.quantile(result, 0.98) > 1.3 * np.quantile(stars / 255, 0.98)


@pytest.mark.parametrize("name", ["chelsea", "coffee", "astronaut", "camera"])
def test_a_well_exposed_photograph_is_left_alone(name):
    """The last two have large black objects, which are no sign of backlighting."""
    image = getattr(data, name)()
    assert measures.psnr(sl.auto_enhance(image), image) > 45


def test_the_released_recipes_still_brighten():
    lit = data.coffee()[::2, ::2]
    dark = lit // 6
    for exposure in (
        sl.auto_illumination(dark),
        sl.choose_exposure(sl.lime_illumination(dark)),
    ):
        assert measures.psnr(sl.relight(dark, exposure), lit) > 17


@pytest.mark.parametrize("level", [0.01, 0.05, 0.2, 0.5])
def test_a_flat_wall_does_not_turn_white(level):
    assert level <= sl.auto_enhance(np.full((20, 20), level)).mean() < 0.65
