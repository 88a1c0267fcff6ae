"""What `auto_enhance` meters: a mask, and never borders or hidden pixels."""

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import skimage_lime as sl
from tests import measures

DARK = data.coffee()[::2, ::2] // 6
LEFT = np.broadcast_to(np.arange(600) < 300, (200, 600))


def enhance(image, **keywords):
    return sl.auto_enhance(image, denoise=False, **keywords)


def beside(other):
    return np.hstack([DARK, np.broadcast_to(np.uint8(other), DARK.shape)])


def transparent(image, visible):
    return np.dstack([image, visible * np.uint8(255)])


def masked(image, visible):
    return np.ma.masked_array(image, np.dstack([~visible] * 3))


each_hiding = pytest.mark.parametrize("hide", [transparent, masked])


@pytest.mark.parametrize("level", [0, 16, 128, 245])
@pytest.mark.parametrize(
    "margins",
    [((11, 11), (11, 11)), ((0, 25), (0, 0)), ((0, 0), (250, 250)), ((40, 0), (9, 9))],
)
def test_a_border_does_not_change_the_picture(level, margins):
    framed = np.pad(DARK, (*margins, (0, 0)), constant_values=level)
    (top, _), (left, _) = margins
    result, alone = (enhance(x, white_balance=0) for x in (framed, DARK))
    inside = result[top : top + 200, left : left + 300]
    assert inside.mean() == pytest.approx(alone.mean(), rel=0.04)
    assert measures.psnr(inside, alone) > 29
    if level > 100:
        assert_allclose(result[-1 if margins[0][1] else 0, 0], level / 255, atol=0.01)


@pytest.mark.parametrize("rows", [25, 27, 33])
def test_a_letterbox_is_found_in_a_jpeg(rows):
    hazy = data.coffee()[::2, ::2] // 4 + 20
    framed = measures.as_jpeg(np.pad(hazy, ((rows, rows), (0, 0), (0, 0))), 80)
    inside = np.s_[rows:-rows]
    black, alone = (sl.choose_grade(x).black for x in (framed, framed[inside]))
    assert_allclose(black, alone, atol=1.5 / 255)
    assert enhance(framed)[inside].mean() == pytest.approx(
        enhance(framed[inside]).mean(), rel=0.03
    )


def test_a_caption_is_part_of_its_strip():
    framed = np.pad(DARK, ((0, 50), (0, 0), (0, 0)), constant_values=255)
    framed[215:235, 30:270] = 255 * (data.text()[40:60, :240, None] > 100)
    assert enhance(framed)[:200].mean() == pytest.approx(enhance(DARK).mean(), rel=0.04)


def test_a_burnt_sky_is_no_border():
    scene = DARK.copy()
    rows, cols = np.indices(scene.shape[:2])
    scene[rows < 50 + 20 * np.sin(cols / 25)] = 255
    assert enhance(scene)[80:].mean() < 0.9 * enhance(DARK)[80:].mean()


def test_a_mask_chooses_what_is_well_exposed():
    image = beside(data.astronaut()[:200, :300] // 2 + 120)
    on_dark, whole, on_lit = (enhance(image, mask=m) for m in (LEFT, None, ~LEFT))
    assert on_dark[LEFT].mean() == pytest.approx(enhance(DARK).mean(), rel=0.03)
    assert on_dark[LEFT].mean() > 1.1 * whole[LEFT].mean()
    assert measures.newly_saturated(image, on_dark) < 0.01
    assert_array_equal(on_lit, image / 255)


def test_a_mask_on_a_black_coat_does_not_wash_out_the_rest():
    image, grass = data.camera() / 255, np.s_[350:, 420:]
    coat = np.zeros(image.shape, bool)
    coat[250:400, 30:120] = True
    result = enhance(image, mask=coat)
    assert 0.2 < result[coat].mean() < 0.4
    assert result[grass].mean() < 0.7
    assert result[grass].std() > 0.9 * image[grass].std()


def test_the_color_of_a_small_mask_is_no_cast():
    sky = np.zeros((427, 640), bool)
    sky[10:80, 20:200] = True
    settings = sl.choose_settings(data.rocket(), mask=sky)
    assert settings.stops > 2
    assert settings.white_balance < 0.05


def test_a_mask_of_everything_or_of_one_pixel():
    everything = np.ones(DARK.shape[:2], np.uint8)
    assert_array_equal(enhance(DARK, mask=everything), enhance(DARK))
    spot = np.zeros(DARK.shape[:2], bool)
    spot[30, 270] = True
    assert 0.3 < enhance(DARK, mask=spot)[spot].max() < 0.8


def test_a_masked_array_acts_as_a_mask():
    image = beside(data.astronaut()[:200, :300])
    result = enhance(masked(image, LEFT))
    assert_array_equal(result.mask[..., 0], ~LEFT)
    assert np.abs(result.data - enhance(image, mask=LEFT))[LEFT].mean() < 1 / 255


@each_hiding
def test_a_cutout_comes_out_as_it_would_alone(hide):
    result = np.asarray(enhance(hide(beside(255), LEFT)))[:, :300, :3]
    assert result.mean() == pytest.approx(enhance(DARK).mean(), rel=0.02)
    assert measures.psnr(result, enhance(DARK)) > 33


@each_hiding
def test_hidden_pixels_change_nothing_visible(hide):
    rng = np.random.default_rng(0)
    noisy = np.clip(rng.normal(DARK, 2), 0, 255).astype(np.uint8)
    distance = np.hypot(*np.ogrid[-100:100, -100:200])
    visible = distance > 60
    other = np.where(visible[..., None], noisy, rng.integers(0, 256, DARK.shape, "u1"))
    first, second = (np.asarray(enhance(hide(x, visible))) for x in (noisy, other))
    assert_array_equal(first[visible], second[visible])
    # The denoiser's blocks do overlap the outline.
    first, second = (
        np.asarray(sl.auto_enhance(hide(x, visible), denoise=True))[distance > 90]
        for x in (noisy, other)
    )
    assert np.abs(first - second).mean() < 0.3 / 255


@each_hiding
def test_a_wholly_hidden_picture_is_left_alone(hide):
    result = enhance(hide(DARK, np.zeros(DARK.shape[:2], bool)))
    assert_array_equal(np.asarray(result)[..., :3], DARK / 255)


@each_hiding
def test_hidden_pixels_in_chunks(hide):
    image = hide(beside(255), LEFT)
    for function in enhance, sl.auto_illumination:
        whole = function(image)
        lazy = function(da.from_array(image, (90, 170, 4), asarray=False)).compute()
        assert_array_equal(np.ma.getmaskarray(lazy), np.ma.getmaskarray(whole))
        assert_allclose(np.asarray(lazy), np.asarray(whole), atol=0.1 / 255)


@pytest.mark.parametrize("wrap", [np.asarray, lambda mask: da.from_array(mask, 77)])
def test_a_mask_in_chunks(wrap):
    image = beside(data.astronaut()[:200, :300])
    chunked = da.from_array(image, (90, 170, 3))
    lazy = enhance(chunked, mask=wrap(LEFT))
    assert_allclose(lazy.compute(), enhance(image, mask=LEFT), atol=0.1 / 255)
    for bad in LEFT.T, LEFT & False:
        with pytest.raises(ValueError, match="mask"):
            enhance(chunked, mask=wrap(bad)).compute()


def test_a_mask_on_frames():
    image = beside(data.astronaut()[:200, :300])
    *_, last = sl.enhance_video([image] * 2, mask=LEFT, denoise=False)
    assert_allclose(last, enhance(image, mask=LEFT), atol=1e-6)


def test_the_steps_take_a_mask():
    image = beside(data.astronaut()[:200, :300])
    root = sl.initial_illumination(sl.downsample_image(image, max_size=256)) ** 0.5
    light = sl.refine_illumination(root, alpha=0.05) ** 2
    small = sl.choose_exposure(light, image=image, mask=LEFT)
    exposure, grade = (
        sl.upsample_exposure(small, image),
        sl.choose_grade(image, mask=LEFT),
    )
    result = sl.relight(image, exposure, grade=grade)
    plain = enhance(image, mask=LEFT, white_balance=0, saturation=1)
    assert_allclose(result, plain, atol=0.5 / 255)


@pytest.mark.parametrize("level", [8, 30, 90])
@pytest.mark.parametrize("shadows", [None, 1])
def test_a_flat_bar_gets_one_gain(level, shadows):
    picture = data.astronaut()[::2, ::2] // 2
    boxed = np.pad(picture, ((50, 50), (0, 0), (0, 0)), constant_values=level)
    assert np.ptp(enhance(boxed, shadows=shadows)[-40:, :, 1]) < 2 / 255


@pytest.mark.parametrize("shadows", [None, 1])
def test_the_background_of_a_dark_screenshot_gets_one_gain(shadows):
    screen = np.full((400, 640, 3), 30, np.uint8)
    screen[:, :40] = 45
    screen[30:230, 80:380] = data.coffee()[::2, ::2] // 3
    for top in range(30, 220, 30):
        screen[top : top + 20, 420:620][data.text()[40:60, :200] < 90] = 220
    assert np.ptp(enhance(screen, shadows=shadows)[260:, 70:, 1]) < 2 / 255


def test_lettering_does_not_set_the_exposure():
    dark = data.astronaut()[:360] // 6
    stamped = dark.copy()
    stamped[10:50, 10:410][data.text()[30:70, :400] < 80] = 255
    plain, ours = (enhance(image)[70:] for image in (dark, stamped))
    assert ours.mean() == pytest.approx(plain.mean(), abs=3 / 255)


def test_the_black_around_a_fisheye_is_not_metered():
    inside = np.hypot(*np.ogrid[-150:150, -225:226]) < 130
    noise = np.random.default_rng(0).normal(4, 1, (300, 451, 3)).clip(0)
    image = np.where(inside[..., None], data.chelsea(), noise).astype(np.uint8)
    assert_allclose(enhance(image), image / 255, atol=3 / 255)
