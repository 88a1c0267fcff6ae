"""Fades, dissolves, overlays and flickering light."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from skimage import data

import skimage_lime as sl

each_method = pytest.mark.parametrize("method", ["auto", "lime", "pbs"])
DAY = data.chelsea()[::6, ::6].astype(float)
NIGHT = data.rocket()[::8, ::8][:50, :76] / 3
each_scene = pytest.mark.parametrize("scene", [DAY, NIGHT], ids=["day", "night"])


def film(frames):
    """Add a little noise to levels of 255, and round them."""
    rng = np.random.default_rng(0)
    noisy = (frame * rng.normal(1, 0.02, frame.shape) for frame in frames)
    return [np.rint(frame).clip(0, 255).astype(np.uint8) for frame in noisy]


def enhance(frames, method="auto"):
    results = sl.enhance_video(frames, method=method, denoise=False, workers=1)
    return 255 * np.array(list(results))


def means(frames, method="auto"):
    return enhance(frames, method).mean(axis=(1, 2, 3))


def rise(levels):
    """The most that the levels climb above their lowest so far."""
    return (levels - np.minimum.accumulate(levels)).max()


def fade(length):
    """The light of a clip that fades out and in, and the index of its middle."""
    out = np.r_[1, 1, np.linspace(1, 0, length + 1), 0]
    return np.r_[out, out[::-1], np.ones(8)], len(out)


@each_method
@each_scene
@pytest.mark.parametrize("length", [4, 25])
def test_a_fade_falls_and_rises_steadily(method, scene, length):
    light, middle = fade(length)
    levels = means(film(scene * each for each in light), method)
    assert rise(levels[:middle]) < 1
    assert rise(-levels[middle:]) < 2.5
    assert np.abs(np.diff(levels)).max() < 3 * levels[0] / length
    assert levels[-1] == pytest.approx(levels[0], abs=3)


@each_scene
def test_a_logo_may_stay_on_through_a_fade(scene):
    light = np.r_[1, np.linspace(1, 0, 16), np.zeros(12), np.linspace(0, 1, 16)]
    frames = np.array(film(scene * each for each in light))
    frames[:, 44:47, 50:70:2] = 235
    levels = enhance(frames)[:, :36].mean(axis=(1, 2, 3))
    assert rise(levels[:22]) < 1
    assert 0 < np.diff(levels[29:]).min() < np.diff(levels).max() < levels[0] / 5


@pytest.mark.parametrize("length", [4, 20])
def test_another_scene_fades_in_without_the_last_ones_gain(length):
    light, middle = fade(length)
    scenes = [NIGHT] * middle + [DAY] * (len(light) - middle)
    frames = film(scene * each for scene, each in zip(scenes, light, strict=True))
    levels = means(frames)[middle:]
    assert rise(-levels) < 2
    assert np.abs(levels - np.mean(frames[middle:], axis=(1, 2, 3))).max() < 4


def test_a_frame_too_faint_to_recognise_keeps_the_exposure():
    light, middle = fade(20)
    frames = film(NIGHT * each for each in light)
    frames[middle][:20] = 1  # As a codec may leave it.
    frames[middle + 1] = frames[middle]
    levels = means(frames)
    assert levels[-10] == pytest.approx(levels[0], abs=5)


def test_a_noisy_fade_with_a_logo_is_steady():
    light, middle = fade(20)
    noise = np.random.default_rng(0).normal(0, 1.5, (len(light), *NIGHT.shape))
    frames = np.array(film(NIGHT * light.reshape(-1, 1, 1, 1) + noise))
    frames[:, 44:47, 50:70:2] = 235
    levels = enhance(frames)[:, :36].mean(axis=(1, 2, 3))
    assert max(rise(levels[:middle]), rise(-levels[middle:])) < 4


@pytest.mark.parametrize(("method", "share"), [("auto", 0.55), ("lime", 0.93)])
def test_the_exposure_keeps_up_with_a_pan_into_the_dark(method, share):
    wide = np.hstack([DAY, NIGHT, NIGHT[:, ::-1]])
    lefts = [0, 0, *range(0, 100, 3)]
    frames = film(wide[:, left : left + 76] for left in lefts)
    alone = [means([frame], method)[0] for frame in frames[::3]]
    assert (means(frames, method)[::3] / alone).min() > share


@each_scene
def test_a_slow_fade_has_no_flash(scene):
    levels = means(film(scene * each for each in np.linspace(1, 0, 150)))
    assert rise(levels) < 2
    assert levels[-15] < levels[0] / 2


def test_a_well_exposed_fade_keeps_its_colours():
    frames = film(DAY * each for each in fade(12)[0])
    assert np.abs(enhance(frames) - frames).mean(axis=(1, 2)).max() < 3


@each_method
def test_a_clip_may_start_with_a_fade(method):
    frames = film(DAY * min(index / 15, 1) for index in range(20))
    # The default still balances its white.
    assert np.abs(enhance(frames, method) - frames).max() < (
        6 if method == "auto" else 1
    )


@each_method
@pytest.mark.parametrize("before", [[], [DAY, DAY]], ids=["start", "cut"])
def test_a_cut_from_black_adapts_at_once(method, before):
    frames = film([*before, 0 * DAY, NIGHT])
    assert_array_equal(enhance(frames, method)[-1], enhance(frames[-1:], method)[0])


@each_method
def test_a_nearly_black_scene_is_soon_told_from_a_fade(method):
    frames = film([DAY, DAY, 0 * DAY, *[NIGHT / 4] * 3])
    assert_array_equal(enhance(frames, method)[-1], enhance(frames[-1:], method)[0])


@each_method
@pytest.mark.parametrize("factor", [0.3, 3])
def test_a_light_that_is_switched_is_a_cut(method, factor):
    frames = film([NIGHT] * 3 + [NIGHT * factor])
    assert_array_equal(enhance(frames, method)[-1], enhance(frames[-1:], method)[0])


@each_method
@pytest.mark.parametrize("length", [10, 30])
@pytest.mark.parametrize(("first", "last"), [(DAY, NIGHT), (NIGHT, DAY)])
def test_the_exposure_follows_a_dissolve(method, length, first, last):
    shares = np.r_[0, 0, np.linspace(0, 1, length + 1), np.ones(24)]
    frames = film(first + share * (last - first) for share in shares)
    levels, (alone,) = means(frames, method), means(frames[-1:], method)
    brightest_alone = max(means([frame], method)[0] for frame in frames[:-24:2])
    assert levels.min() > 0.5 * min(levels[0], alone)
    assert levels.max() < 1.1 * brightest_alone
    assert levels[-1] == pytest.approx(alone, rel=0.07)


@pytest.mark.parametrize("method", ["auto", "lime"])
def test_a_subtitle_leaves_the_scene_alone(method):
    frames = np.array(film([data.rocket()[::4, ::4] / 3] * 24))
    frames[4:16, 94:99, 40:120] = 255 * (np.arange(80) % 4 < 2)[:, np.newaxis]
    assert np.ptp(enhance(frames, method)[:, :70].mean(axis=(1, 2, 3))) < 2


def blinking(amount):
    """A lamp in a corner, which lights the whole room in every other three frames."""
    is_on = np.arange(21) // 3 % 2 == 1
    frames = np.array(film(NIGHT * (1 + amount * on) for on in is_on))
    frames[is_on, 4:11, 4:11] = 255
    return frames


@pytest.mark.parametrize("amount", [0.03, 0.12])
def test_a_lamp_that_lights_the_room_does_not_move_the_exposure(amount):
    levels = means(blinking(amount))
    assert levels[-1] == pytest.approx(levels[0], abs=3)


def test_lime_evens_out_a_lamp_that_lights_the_room():
    far_corner = enhance(blinking(0.12), "lime")[:, 25:, 38:]
    assert np.ptp(far_corner.mean(axis=(1, 2, 3))) < 3


def test_flickering_light_is_evened_out_as_in_single_frames():
    frames = film(NIGHT * (1 + 0.12 * (k // 3 % 2)) for k in range(18))
    assert np.ptp(means(frames, "lime")) < 6


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from([0, 0.004, 0.1, 0.8, 1, 255]), min_size=2, max_size=8),
    st.sampled_from([np.s_[:1, :1], np.s_[:2, :30], np.s_[::3, ::3]]),
    st.sampled_from(["auto", "lime"]),
)
def test_any_run_of_light_gives_finite_results(light, part, method):
    frames = [np.minimum(DAY[part] / 255 * each, 1) for each in light]
    for frame, result in zip(frames, enhance(frames, method), strict=True):
        assert (result >= 0).all()
        assert frame.any() or result.max() < 1
