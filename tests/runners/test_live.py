"""VideoEnhancer, as a camera loop uses it."""

import gc
import weakref

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import skimage_lime as sl
from tests import measures


def own_estimate(image):
    """Return a view of its input, or a bad map for a frame with a white corner."""
    return image[..., 0] * np.nan if image[0, 0, 0] == 1 else image[..., 0]


each_method = pytest.mark.parametrize("method", ["auto", "lime", "pbs", own_estimate])
each_weight = pytest.mark.parametrize("weight", [None, 0.5])


@pytest.fixture(scope="module")
def frames(dusk):
    clean = [dusk[:, left : left + 64] / (255 + 20 * left) for left in range(5)]
    return [frame.astype(np.float32) for frame in measures.add_sensor_noise(clean)]


@each_method
@each_weight
def test_bad_frames_leave_no_trace(frames, method, weight):
    keywords = {"method": method, "temporal_weight": weight, "denoise": True}
    enhancer = sl.VideoEnhancer(**keywords)
    bad = [None, frames[0][:0], frames[0] * np.nan, frames[0] * 255, "frame"]
    if method is own_estimate:
        bad.append(np.ones((9, 9, 3)))
    resized = [frames[0][:-1], frames[0][..., 0]]
    for frame, wanted in zip(frames, sl.enhance_video(frames, **keywords), strict=True):
        for each in bad:
            with pytest.raises(ValueError, match=r"\w"):
                enhancer(each)
        assert_array_equal(enhancer(frame), wanted)
        bad = [*bad[:5], *resized]
        if method is own_estimate:
            bad.append(np.ones_like(frame))


def test_reset_forgets_the_frames_and_their_size(frames):
    enhancer = sl.VideoEnhancer()
    enhancer(frames[0])
    with pytest.raises(ValueError, match=r"reset\(\)"):
        enhancer(frames[1][:30])
    for frame in frames[1][:30], frames[2], frames[3]:
        enhancer.reset()
        assert_array_equal(enhancer(frame), sl.VideoEnhancer()(frame))


@each_method
@each_weight
def test_frames_and_results_may_be_overwritten(frames, method, weight):
    keywords = {"method": method, "temporal_weight": weight, "denoise": True}
    enhancer, buffer = sl.VideoEnhancer(**keywords), np.empty_like(frames[0])
    for frame, wanted in zip(frames, sl.enhance_video(frames, **keywords), strict=True):
        buffer[...] = frame
        result = enhancer(buffer)
        assert_array_equal(buffer, frame)
        assert_array_equal(result, wanted)
        buffer[...] = result[...] = 1


@pytest.mark.parametrize("method", ["auto", "lime", "pbs"])
@pytest.mark.parametrize("colors", [np.s_[..., 0], np.s_[...]])
def test_no_frame_is_kept(frames, method, colors):
    enhancer, frame = sl.VideoEnhancer(method, denoise=True), frames[0][colors].copy()
    kept = weakref.ref(frame)
    enhancer(frame)
    del frame
    gc.collect(0)
    assert kept() is None


def test_a_dask_frame_is_computed(frames):
    result = sl.VideoEnhancer()(da.from_array(frames[0], chunks=32))
    assert_array_equal(result, sl.VideoEnhancer()(frames[0]))
