import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.sparse.linalg import spsolve
from skimage import data

import skimage_lime as sl
from tests import measures, oracles

PIPELINES = {"lime": sl.lime_enhance, "pbs": sl.pbs_enhance, "auto": sl.auto_enhance}
each_method = pytest.mark.parametrize("method", PIPELINES)


def enhance(frames, method, **keywords):
    return list(sl.enhance_video(frames, method=method, denoise=False, **keywords))


@each_method
def test_no_weight_is_frame_by_frame(dusk, method):
    frames = [dusk, dusk // 2, dusk[::-1]]
    for frame, result in zip(
        frames, enhance(frames, method, temporal_weight=0), strict=True
    ):
        assert_array_equal(result, PIPELINES[method](frame, denoise=False))


def test_the_papers_term_matches_a_direct_solve(dusk):
    first, second = dusk[..., 2] / 255, dusk[..., 0] / 255
    target = (second + 0.5 * oracles.refine(first)) / 1.5
    matrix = oracles.sped_up_system(target, oracles.rtv_weights(second))
    matrix += 0.5 * sparse.eye(second.size)
    light = spsolve(matrix, 1.5 * target.ravel()).reshape(second.shape)
    _, result = enhance([first, second], "lime", temporal_weight=0.5)
    assert_allclose(result, sl.apply_illumination(second, light), atol=0.5 / 255)


@each_method
def test_the_papers_term_holds_the_map_back(dusk, method):
    means = [
        enhance([dusk, dusk // 2], method, temporal_weight=weight)[1].mean()
        for weight in (0, 0.1, 1)
    ]
    assert means[0] > means[1] > means[2]


@each_method
def test_a_still_scene_is_steady(dusk, method):
    frames = measures.add_sensor_noise([dusk / 255] * 30)
    alone = measures.flicker(enhance(frames, method, temporal_weight=0))
    assert measures.flicker(enhance(frames, method)) <= alone / 2


@each_method
@pytest.mark.parametrize("dimming", [2, 4, 10])
def test_a_cut_starts_afresh(dusk, method, dimming):
    other = data.coffee()[::5, ::6] / (255 * dimming)
    frames = measures.add_sensor_noise([dusk / 255] * 6 + [other])
    alone = PIPELINES[method](frames[-1], denoise=False)
    assert measures.psnr(enhance(frames, method)[-1], alone) >= 35


@each_method
def test_a_moving_thing_leaves_no_ghost(dusk, method):
    frames = np.repeat(dusk[np.newaxis] / 255, 10, axis=0)
    for index, frame in enumerate(frames):
        frame[10:26, 8 * index : 8 * index + 16] = 0.6
    alone = PIPELINES[method](frames[-1], denoise=False)
    trail = np.s_[10:26, :70]
    assert np.abs(enhance(frames, method)[-1] - alone)[trail].mean() < 4 / 255


@each_method
def test_a_blinking_light_makes_nothing_else_flicker(dusk, method):
    frames = np.repeat(dusk[np.newaxis] / 510, 16, axis=0)
    frames[1::2, 4:14, 4:14] = 1
    changes = np.abs(np.diff(enhance(frames, method), axis=0))
    assert changes[4:, 40:, 50:].max() < 1 / 255


def test_exposure_follows_a_fade_smoothly(dusk):
    levels = np.r_[np.linspace(1, 0.3, 30), np.full(40, 0.3)]
    frames = [dusk / 255 * level for level in levels]
    results = enhance(frames, "auto")
    assert np.abs(np.diff([result.mean() for result in results])).max() < 0.02
    assert measures.psnr(results[-1], sl.auto_enhance(frames[-1], denoise=False)) > 35


def test_frames_are_read_one_at_a_time(dusk):
    counter = itertools.count()
    results = sl.enhance_video(dusk for _ in counter)
    assert next(results).shape == next(results).shape == dusk.shape
    assert next(counter) == 2


def test_no_frames_give_none():
    assert list(sl.enhance_video([])) == []


@pytest.mark.parametrize("bad", [np.s_[:-1], np.s_[..., 0], np.s_[:0]])
def test_a_bad_frame_is_named(dusk, bad):
    with pytest.raises(ValueError, match="frame 2"):
        list(sl.enhance_video([dusk, dusk, dusk[bad]]))


def test_bad_arguments_fail_at_the_call():
    with pytest.raises(TypeError, match="strength, stops"):
        sl.enhance_video([], alpha=1)
    with pytest.raises(ValueError, match="gamma"):
        sl.enhance_video([], method="lime", gamma=-1)
    with pytest.raises(ValueError, match="enhance_file"):
        sl.enhance_video("night.mp4")
