"""`denoise_video`, on scenes whose clean frames are known."""

import gc
import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from skimage import data

from skimage_lime import auto_enhance, denoise_bm3d, denoise_video, enhance_video

from .scenes import psnr
from .shaking import shaken

SIGMA = 20 / 255
SCENE = data.astronaut() / 255
SHAPE = (120, 150)


def view(top, left):
    return SCENE[top : top + SHAPE[0], left : left + SHAPE[1]]


def noisy(frames, sigma=SIGMA):
    rng = np.random.default_rng(0)
    return [rng.normal(frame, sigma) for frame in frames]


def last(frames):
    *_, frame = frames
    return frame


def gain_over_bm3d(clean, sigma):
    frames = noisy(clean)
    alone = denoise_bm3d(frames[-1], SIGMA)
    return psnr(clean[-1], last(denoise_video(frames, sigma))) - psnr(clean[-1], alone)


@pytest.mark.parametrize("sigma", [SIGMA, None])
@pytest.mark.parametrize(
    ("corners", "least"),
    [
        ([(50, 150)] * 12, 3),
        ([(40 + k, 120 + 3 * k) for k in range(12)], 2),
        (np.random.default_rng(1).integers((40, 140), (56, 156), (12, 2)), 1.5),
    ],
    ids=["still", "pan", "shake"],
)
def test_beats_bm3d_on_each_frame(corners, least, sigma):
    assert gain_over_bm3d([view(*corner) for corner in corners], sigma) > least


def test_follows_motion_of_less_than_a_pixel():
    shifts = [(0.3 * k, -0.45 * k, 0) for k in range(10)]
    clean = [ndimage.shift(view(50, 150), by, mode="reflect") for by in shifts]
    assert gain_over_bm3d(np.clip(clean, 0, 1), SIGMA) > 1.6


def test_keeps_up_with_bm3d_on_a_camera_that_shakes_and_turns():
    clean = np.clip(list(shaken([SCENE[:320, :384]] * 5, parallax=0.5)), 0, 1)
    assert gain_over_bm3d(clean, SIGMA) > -0.3


def test_enhancing_beside_the_denoiser_changes_nothing():
    frames = np.clip(
        noisy([0.02 + SCENE[k : 400 + k] / 8 for k in range(4)], 0.008), 0, 1
    )
    one, three = (list(enhance_video(frames, workers=count)) for count in (1, 3))
    np.testing.assert_allclose(one, three, atol=1e-5)


def test_a_cut_leaves_no_trail():
    frames = noisy([view(50, 150)] * 8 + [view(300, 250)])
    after, (alone,) = (
        last(denoise_video(frames, SIGMA)),
        denoise_video(frames[-1:], SIGMA),
    )
    assert psnr(view(300, 250), after) > psnr(view(300, 250), alone) - 0.3


def test_a_large_shape_fainter_than_the_noise_leaves_no_ghost():
    empty = np.full((128, 128), 0.3)
    visited, step = empty.copy(), 0.3 * SIGMA
    visited[32:96, 32:96] += step
    after = last(denoise_video(noisy([visited] * 12 + [empty] * 2), SIGMA))
    assert abs(after[40:88, 40:88].mean() - 0.3) < 0.2 * step


def test_a_flash_shows_in_its_own_frame_alone():
    clean = [view(50, 150) * (1 if k == 6 else 0.4) for k in range(9)]
    for frame, truth in zip(denoise_video(noisy(clean, 0.02)), clean, strict=True):
        assert frame.mean() == pytest.approx(truth.mean(), abs=0.002)
        assert psnr(truth, frame) > 35


def test_a_repeated_frame_is_no_second_look():
    frames = noisy([view(50, 150)] * 4)
    doubled = list(denoise_video([frame for frame in frames for _ in "ab"], SIGMA))
    for index, frame in enumerate(denoise_video(frames, SIGMA)):
        np.testing.assert_array_equal(doubled[2 * index : 2 * index + 2], [frame] * 2)


def test_noise_that_a_codec_copies_is_still_removed():
    frames = noisy(noisy([view(50, 150)]) * 30, SIGMA / 50)
    first, *_, final = denoise_video(frames, SIGMA)
    assert psnr(view(50, 150), final) > psnr(view(50, 150), first) - 0.7


@pytest.mark.parametrize(
    "before", [np.zeros((*SHAPE, 3)), *noisy([view(300, 250)], SIGMA / 10)]
)
def test_noise_is_measured_again_when_the_scene_changes(before):
    frames = noisy([view(50, 150)])
    after = last(denoise_video([before] * 3 + frames))
    assert psnr(view(50, 150), after) > psnr(view(50, 150), frames[0]) + 7


def test_noise_wider_than_a_block_is_removed():
    rng, grey = np.random.default_rng(0), np.full((256, 256, 3), 0.3)
    frames = [
        grey + ndimage.gaussian_filter(rng.normal(0, 0.1, grey.shape), (1, 1, 0))
        for _ in range(6)
    ]
    first, *_, final = (frame.std() for frame in denoise_video(frames))
    assert first < frames[0].std() / 5
    assert final < frames[0].std() / 9


def test_a_codecs_blocks_in_a_dark_sky_become_a_slope():
    slope = np.broadcast_to(np.linspace(5, 21, 256)[:, None], (128, 256, 3))
    errors = np.random.default_rng(0).normal(0, 0.4, (16, 32, 1))
    blocks = np.rint(slope + errors.repeat(8, 0).repeat(8, 1)).astype(np.uint8)
    after = last(denoise_video([blocks])) * 255
    assert np.std(after - slope) < 0.45 * np.std(blocks - slope)


def test_a_small_faint_change_arrives_in_a_scene_that_has_long_been_still():
    before = np.full((32, 32), 0.3)
    after = before + np.pad(np.full((8, 8), 0.3 * SIGMA), 12)
    frames = noisy([before] * 150 + [after] * 40, SIGMA / 100)
    final, (alone,) = (list(denoise_video(x, SIGMA))[-1:] for x in (frames, [after]))
    assert (final[0] - before).sum() > 0.8 * (alone - before).sum()


def test_a_thin_line_keeps_its_colour():
    clean = np.full((64, 64, 3), 0.3)
    clean[:, 31] = 0.7, 0.1, 0.1
    after = last(denoise_video(noisy([clean] * 3, 0.01), 0.01))
    np.testing.assert_allclose(after.mean(axis=0), clean[0], atol=0.04)


def test_the_stronger_noise_of_bright_places_is_not_kept_as_fine_colour():
    clean = np.repeat([0.02, 0.4], 128)[:, None] * np.ones((256, 256, 3))
    after = last(denoise_video(noisy([clean] * 3, 0.06 * np.sqrt(clean))))
    assert np.std(np.diff(after[:, 150:], axis=-1)) < 0.006  # It was 0.054.


@pytest.mark.parametrize(
    "keywords",
    [
        {"highlights": True},
        {"method": "lime"},
        {"method": "pbs"},
        {"method": lambda image: image.max(axis=-1)},
    ],
)
def test_every_method_brightens_the_denoised_frame(keywords):
    (frame,) = np.clip(noisy([np.full((64, 64, 4), 0.05)], 0.008), 0, 1)
    frame[:24, :, :3] += 0.9
    clean, plain = (
        last(enhance_video([frame], denoise=denoise, **keywords))
        for denoise in (True, False)
    )
    assert np.std(clean[40:, :, 0]) < 0.6 * np.std(plain[40:, :, 0])
    np.testing.assert_array_equal(clean[..., 3], frame[..., 3])


def test_a_frame_is_denoised_once_although_highlights_take_a_pass_of_their_own():
    (frame,) = np.clip(noisy([(SCENE[:256, :256] * 1.8).clip(0, 1)], 0.02), 0, 1)
    frame[:, :64] /= 8
    keywords = {"highlights": True, "stops": 1}
    clean, plain = (
        last(enhance_video([frame], denoise=denoise, **keywords))
        for denoise in (True, False)
    )
    assert plain.mean() < last(enhance_video([frame], stops=1)).mean() - 0.02
    assert clean.mean() == pytest.approx(plain.mean(), abs=0.004)


def test_faint_noise_changes_little_and_none_changes_nothing():
    clean = [view(50, 150), view(50, 153)]
    np.testing.assert_array_equal(list(denoise_video(clean, 0)), clean)
    assert np.abs(last(denoise_video(clean, 1e-4)) - clean[-1]).max() < 1e-3


def test_black_bars_stay_black():
    frames = np.pad(noisy([view(50, 150)] * 3), [(0, 0), (24, 24), (0, 0), (0, 0)])
    assert not last(denoise_video(frames))[:24].any()


@given(
    shape=st.tuples(st.integers(1, 70), st.integers(1, 70), st.sampled_from([1, 3])),
    count=st.integers(0, 3),
    scale=st.sampled_from([0, 1e-6, 1]),
    sigma=st.sampled_from([None, 1e-9, 0.1, 1]),
)
def test_any_clip_gives_finite_frames(shape, count, scale, sigma):
    frames = scale * np.random.default_rng(0).random((count, *shape))
    results = list(denoise_video(frames, sigma))
    assert [frame.shape for frame in results] == [shape] * count
    assert all(frame.min() >= 0 and frame.max() <= 1 for frame in results)


def test_threads_change_nothing():
    frames = noisy([SCENE[k : 500 + k] for k in range(3)])
    one, three = (last(denoise_video(frames, workers=count)) for count in (1, 3))
    np.testing.assert_allclose(one, three, atol=1e-6)


def test_each_frame_comes_before_the_next_is_read_and_buffers_may_be_reused():
    frames, buffer, read = noisy([view(50, 150)] * 3), np.empty((*SHAPE, 3)), []

    def camera():
        for frame in frames:
            read.append(np.copyto(buffer, frame))
            yield buffer

    pairs = zip(denoise_video(camera()), denoise_video(frames), strict=True)
    for count, (live, stored) in enumerate(pairs, start=1):
        assert len(read) == count
        np.testing.assert_array_equal(live, stored)


def test_nothing_piles_up():
    # Python's own tables grow at any time, and an idle thread may still hold a frame.
    arrays = [tracemalloc.DomainFilter(True, np.lib.tracemalloc_domain)]
    frames = itertools.cycle(noisy([view(50, 150)] * 2))
    stream, held = denoise_video(frames, workers=1), []
    next(itertools.islice(stream, 2, None))
    tracemalloc.start()
    try:
        for count in 3, 30:
            next(itertools.islice(stream, count, None))
            gc.collect()
            traces = tracemalloc.take_snapshot().filter_traces(arrays).traces
            held.append(sum(trace.size for trace in traces))
    finally:
        tracemalloc.stop()
    assert held[1] < 1.1 * held[0]


def test_a_frame_of_another_size_is_named():
    with pytest.raises(ValueError, match="frame 2 has"):
        list(denoise_video([SCENE[:40], SCENE[:40], SCENE[:41]]))


def test_grey_levels_are_refused_at_once():
    with pytest.raises(ValueError, match="sigma=25 / 255"):
        denoise_video([], 25)


@pytest.mark.parametrize("keywords", [{}, {"method": "lime", "denoise": True}])
def test_enhance_video_stills_the_noise(keywords):
    frames = np.clip(noisy([0.02 + view(50, 150) / 8] * 12, 0.008), 0, 1)
    together, alone = (
        np.diff(list(enhance_video(frames, **keywords, **weight))[-4:], axis=0).std()
        for weight in ({}, {"temporal_weight": 0})
    )
    assert together < 0.7 * alone


def test_enhance_video_looks_like_the_photograph():
    (frame,) = np.clip(noisy([0.02 + view(50, 150) / 8], 0.008), 0, 1)
    assert psnr(auto_enhance(frame), last(enhance_video([frame]))) > 33
