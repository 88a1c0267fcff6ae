"""The four settings: what is chosen, and that what is given is obeyed."""

import tracemalloc

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from skimage import color, data

import skimage_lime as sl
from tests.strategies import images

CAT = data.chelsea()[::2, ::2]
TUNGSTEN = np.array([1, 0.72, 0.42])
GREYS = np.dstack([data.camera()[::2, ::2] / 255] * 3)


def enhance(image, **keywords):
    return sl.auto_enhance(image, denoise=False, **keywords)


def darken(image, stops):
    """Return what an sRGB camera would have stored with less light."""
    return color.xyz2rgb(color.rgb2xyz(image) / 2**stops)


def chroma(image):
    return np.hypot(*color.rgb2lab(image)[..., 1:].T).mean()


@given(images())
def test_the_chosen_settings_give_the_default(image):
    settings = sl.choose_settings(image)
    assert_array_equal(enhance(image, **settings._asdict()), enhance(image))
    assert settings.white_balance < 0.5


@given(images())
def test_the_neutral_settings_change_nothing(image):
    assert_array_equal(sl.auto_enhance(image, **sl.Settings()._asdict()), image)


@pytest.mark.parametrize("name", sl.Settings._fields)
def test_giving_one_setting_leaves_the_others(name):
    dark = CAT // 3
    whole = sl.choose_settings(dark)._replace(**{name: 0.25})
    assert_array_equal(enhance(dark, **{name: 0.25}), enhance(dark, **whole._asdict()))
    assert np.abs(enhance(dark, **{name: 0.25}) - enhance(dark)).max() > 0.01


@pytest.mark.parametrize("stops", [0.5, 1, 2])
def test_stops_multiply_the_light_of_a_picture_that_needs_none(stops):
    assert sl.choose_settings(CAT) == sl.Settings()
    result = enhance(CAT, stops=stops)
    before, after = (color.rgb2xyz(x)[..., 1] for x in (CAT, result))
    middle = (before > 0.03) & (before < 0.08)
    gained = np.log2(np.median(after[middle] / before[middle]))
    assert gained == pytest.approx(stops, rel=0.15)
    assert result.max() < 1


def test_shadows_lift_a_backlit_face_and_leave_the_window():
    portrait = np.full((200, 300, 3), 0.92)
    portrait[40:, 90:210] = 0.3 * data.astronaut()[30:190, 165:285] / 255
    results = [enhance(portrait, stops=0, shadows=s) for s in (0, 0.3, 0.6, 1)]
    faces = [result[60:, 110:190].mean() for result in results]
    assert np.diff(faces).min() > 0.04
    assert faces[-1] > 2 * faces[0]
    assert_allclose(results[-1][:20], 0.92, atol=0.02)


@pytest.mark.parametrize("saturation", [0, 0.5, 1.2])
def test_saturation_multiplies_where_nothing_is_brightened(saturation):
    before, after = (
        np.ptp(x, axis=-1) for x in (CAT / 255, enhance(CAT, saturation=saturation))
    )
    assert after.mean() == pytest.approx(saturation * before.mean(), abs=0.003)


def test_white_balance_is_that_of_balance_white():
    assert_allclose(
        enhance(CAT, white_balance=0.6), sl.balance_white(CAT, strength=0.6), atol=1e-9
    )


@pytest.mark.parametrize(
    ("name", "value"),
    [("stops", -1), ("stops", 11), ("shadows", 1.1), ("white_balance", np.nan),
     ("white_balance", 2), ("saturation", 2.5), ("saturation", "1"), ("denoise", 2.1),
     ("denoise", "yes"), ("denoise", None)],
)  # fmt: skip
def test_a_setting_out_of_range_is_refused(name, value):
    with pytest.raises(ValueError, match=name):
        sl.auto_enhance(CAT, **{name: value})


def test_settings_hold_for_chunks_and_frames():
    settings = sl.Settings(0.7, 0.4, 0.8, 1.2)._asdict()
    whole = enhance(CAT, **settings)
    lazy = enhance(da.from_array(CAT, (70, 90, 3)), **settings)
    assert_allclose(lazy.compute(), whole, atol=0.1 / 255)
    *_, last = sl.enhance_video([CAT] * 2, denoise=False, **settings)
    assert_allclose(last, whole, atol=1e-6)


@pytest.mark.parametrize("stops", [2, 3, 4])
@pytest.mark.parametrize("name", ["astronaut", "coffee"])
def test_the_stops_that_were_lost_are_found(name, stops):
    settings = sl.choose_settings(darken(getattr(data, name)()[::2, ::2], stops))
    assert stops - 1 < settings.stops < stops + 0.3
    assert settings.shadows < 0.5


def test_settings_follow_the_light_smoothly():
    picture = data.astronaut()[::4, ::4] / 255 * TUNGSTEN
    chosen = [sl.choose_settings(picture * 2**-x) for x in np.arange(0, 5, 0.02)]
    assert (np.abs(np.diff(chosen, axis=0)).max(axis=0) < (0.3, 0.06, 0.15, 0.02)).all()


def test_more_of_a_cast_goes_after_a_larger_gain():
    lit = GREYS * TUNGSTEN
    slight, large = (sl.choose_settings(darken(lit, n)).white_balance for n in (0, 4))
    assert slight < large / 2
    dark = darken(lit, 4)
    assert 0.4 < chroma(enhance(dark)) / chroma(enhance(dark, white_balance=0)) < 0.7


def test_a_ginger_cat_in_white_light_stays_ginger():
    assert chroma(enhance(darken(CAT, 5))) > 0.7 * chroma(CAT)


def test_an_underexposed_sunset_keeps_its_color():
    rows, cols = np.indices((200, 300))
    sunset = (
        np.linspace(0.6, 0.95, 200)[:, None, None] * (1, 0.55, 0.1)
        + 0 * cols[..., None]
    )
    sunset[np.hypot(rows - 150, cols - 150) < 15] = 1
    sunset[150:] = 0.1 * GREYS[:50, :1]
    settings = sl.choose_settings(darken(sunset, 3))
    assert settings.stops > 1.5
    assert settings.white_balance < 0.1


@given(st.tuples(*[st.floats(0.4, 1)] * 3))
def test_a_grey_scene_comes_back_grey_from_any_light(light):
    tinted = 0.6 * GREYS * light
    cast = sl.estimate_cast(tinted)
    assert_allclose(cast / cast[1], np.divide(light, light[1]), rtol=1e-4)
    balanced = sl.balance_white(tinted)
    assert np.ptp(balanced, axis=-1).max() < 1 / 255
    before, after = (color.rgb2gray(x).mean() for x in (tinted, balanced))
    assert after == pytest.approx(before, rel=0.15)


def test_bright_things_count_most_in_the_cast():
    scene = GREYS * (0.1, 0.3, 0.1)
    scene[20:120, 20:170] = 0.8
    assert_allclose(sl.estimate_cast(scene), 1, atol=0.01)


def test_half_the_strength_removes_half_the_cast_in_stops():
    half = sl.balance_white(0.5 * GREYS * TUNGSTEN, strength=0.5).mean(axis=(0, 1))
    assert_allclose(half / half[0], TUNGSTEN**0.5, rtol=0.005)


def test_a_grey_card_sets_the_balance_and_clipped_white_stays():
    scene = CAT / 255
    scene[:30, :30], scene[-5:, -5:] = 0.5, 10
    card = np.zeros(scene.shape[:2], bool)
    card[:30, :30] = True
    balanced = sl.balance_white(np.minimum(scene * TUNGSTEN, 1), mask=card)
    assert_allclose(balanced[:-5], scene[:-5] * balanced[0, 0, 0] / 0.5, atol=0.005)
    assert_array_equal(balanced[-5:, -5:], 1)


def test_an_empty_channel_is_not_raised_without_limit():
    sodium = GREYS * (0.8, 0.4, 0.004)
    assert sl.balance_white(sodium)[..., 2].max() < 0.01


@pytest.mark.parametrize("image", [GREYS[..., 0], np.zeros((5, 4, 3)), GREYS])
def test_no_cast_is_found_in_grey(image):
    assert_allclose(sl.balance_white(image), image, atol=1e-6)


@pytest.mark.parametrize("cast", [1, (1, 1), (1, 0, 1), (1, np.nan, 1)])
def test_a_bad_cast_is_refused(cast):
    with pytest.raises(ValueError, match="cast"):
        sl.relight(CAT, 1, cast=cast)


@pytest.mark.parametrize("video", [False, True])
def test_a_larger_amount_leaves_less_noise(video):
    noisy = np.random.default_rng(0).normal(0.1, 0.01, (2, 96, 96, 3))

    def result(denoise):
        if video:
            return list(sl.enhance_video(noisy, denoise=denoise))[-1]
        return sl.auto_enhance(noisy[0], denoise=denoise)

    assert_array_equal(result(0.0), result(False))
    assert_array_equal(result(1.0), result(np.True_))
    assert result(0).std() > 1.1 * result(0.5).std() > 1.2 * result(2).std()


@pytest.mark.parametrize("shape", [(131101, 2), (600, 500)])
def test_a_large_map_takes_memory_in_proportion(shape):
    light = np.random.default_rng(0).uniform(0, 0.5, shape).astype(np.float32)
    sl.choose_exposure(light[:300], shadows=1)  # Compiles.
    tracemalloc.start()
    sl.choose_exposure(light, shadows=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 70 * light.size


def test_a_bright_backlit_picture_gets_its_shadows_lifted():
    scene = np.vstack([0.9 + 0.1 * GREYS[:120], GREYS[100:170], 0.12 * GREYS[170:]])
    assert scene.mean() > 0.5
    assert sl.choose_settings(scene).shadows > 0.6


def test_a_candlelit_room_keeps_its_color():
    room = GREYS**4 * TUNGSTEN
    room[100:140, 100:140] = TUNGSTEN
    settings = sl.choose_settings(room)
    assert settings.shadows > 0.4
    assert settings.white_balance < 0.15


def test_a_bright_white_shirt_shows_that_there_is_no_cast():
    scene = 0.55 * GREYS * TUNGSTEN
    assert sl.choose_settings(scene).white_balance > 0.3
    scene[100:140, 100:140] = 0.85
    assert sl.choose_settings(scene).white_balance < 0.05


def test_an_empty_floor_is_black_only_if_it_is_large():
    def grade(lit_rows):
        frame = np.full((256, 256, 3), 4 / 255)
        frame[:lit_rows] = 0.1 + 0.2 * GREYS[:lit_rows]
        frame[:, ::50] += 0.002  # So that it is no border.
        return sl.choose_grade(frame)

    large, small = grade(60), grade(190)
    assert 2.9 / 255 < np.mean(large.black) < 3.5 / 255
    assert small.neutral < large.neutral / 10


def test_one_step_of_a_codecs_chroma_is_no_color():
    frame = np.tile(np.array([6, 1, 6]) / 255, (256, 256, 1))
    frame[100:160, 100:180] = 0.15 * GREYS[100:160, 100:180]
    frame[100:130, 100:130] = 0.3
    frame[::50, ::3] += 0.002
    assert sl.choose_grade(frame).neutral >= 5 / 255
