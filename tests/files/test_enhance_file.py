import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import skimage_lime as sl
from tests.methods.test_enhance import blurred

from .samples import listing, load, mean_error
from .test_video import enhanced, load_video, save_video, sound_packets


@pytest.mark.parametrize("name", ["b.jpg", "b.png", "b.tif"])
def test_equals_the_command(succeed, photo, name):
    photo("a.png")
    succeed("a.png", "-o", f"command/{name}", "--quality", 70, method=None)
    assert sl.enhance_file("a.png", f"own/{name}", quality=70) == Path("own", name)
    assert Path("own", name).read_bytes() == Path("command", name).read_bytes()


def test_own_estimate_on_a_picture(photo, dusk):
    photo("a.png")
    sl.enhance_file("a.png", "b.png", method=blurred, gamma=0.5, max_size=40)
    expected = sl.enhance(dusk, blurred, gamma=0.5, max_size=40, dtype=np.uint8)
    assert_array_equal(load("b.png"), expected)


def test_own_estimate_on_a_video(dusk):
    save_video("a.mp4", dusk // 2 + 20, sound="aac")
    sl.enhance_file("a.mp4", "b.mp4", method=blurred, gamma=0.5)
    expected = enhanced(load_video("a.mp4"), blurred, gamma=0.5)
    assert mean_error(load_video("b.mp4").pixels, expected) < 5
    assert sound_packets("b.mp4") == sound_packets("a.mp4")


def test_own_estimate_on_a_real_video(data_dir):
    (clip,) = (data_dir / "video").glob("*.mp4")
    with pytest.warns(UserWarning, match="XMP"):
        result = sl.enhance_file(clip, "b.mp4", method=blurred, max_size=80)
    before, after = load_video(clip), load_video(result)
    assert after.times == before.times
    assert after.pixels.mean() > 2 * before.pixels.mean()


@pytest.mark.parametrize("error", [KeyError, FileNotFoundError, KeyboardInterrupt])
def test_an_estimate_that_raises_leaves_nothing(dusk, error):
    countdown = iter(range(5, -1, -1))

    def estimate(image):
        if not next(countdown):
            raise error("mine")
        return blurred(image)

    save_video("a.mp4", dusk)
    Path("b.mp4").write_text("old")
    with pytest.raises(error, match=r"^\W?mine"):
        sl.enhance_file("a.mp4", "b.mp4", method=estimate, overwrite=True)
    assert listing() == {"a.mp4", "b.mp4"}
    assert Path("b.mp4").read_text() == "old"


def test_notes_are_warnings_at_the_callers_line(dusk):
    Image.fromarray(np.dstack([dusk, dusk[..., 0]])).save("a.png")
    with pytest.warns(UserWarning, match=r"a\.png: JPEG holds no transp") as caught:
        sl.enhance_file("a.png", "b.jpg")
    assert [warning.filename for warning in caught] == [__file__]


def test_nothing_is_replaced_unasked(photo):
    photo("a.png", "b.png")
    os.link("a.png", "twin.png")
    original = Path("a.png").read_bytes()
    with pytest.raises(FileExistsError, match="overwrite=True"):
        sl.enhance_file("a.png", "b.png")
    for target in "a.png", "twin.png":
        with pytest.raises(ValueError, match="never overwritten"):
            sl.enhance_file("a.png", target, overwrite=True)
    assert Path("a.png").read_bytes() == Path("b.png").read_bytes() == original
    sl.enhance_file("a.png", "b.png", overwrite=True)
    assert load("b.png").mean() > load("a.png").mean()


@pytest.mark.parametrize(
    ("source", "target", "keywords", "error", "remedy"),
    [
        ("none.png", "b.png", {}, FileNotFoundError, "none.png"),
        ("text.png", "b.png", {}, ValueError, "text.png: It is not a valid PNG"),
        ("a.png", "b.mp4", {}, ValueError, "one of .jpg"),
        ("a.png", "a.png/b.png", {}, OSError, "Cannot write"),
        ("a.png", "b.png", {"max_pixels": 10}, ValueError, "Raise `max_pixels`"),
        ("a.png", "b.png", {"method": "best"}, ValueError, "method"),
        ("a.png", "b.png", {"gamma": 1}, TypeError, "strength"),
        ("a.png", "b.png", {"quality": 101}, ValueError, "1 to 100"),
        ("a.png", "b.png", {"overwrite": "no"}, ValueError, "overwrite"),
        ("a.png", "b.png", {"data_range": 0}, ValueError, "data_range"),
        ("a.png", "b.png", {"temporal_weight": -1}, ValueError, "temporal_weight"),
        ("a.png", "b.png", {"workers": 0}, ValueError, "workers"),
    ],
)
def test_failures_are_exceptions(photo, source, target, keywords, error, remedy):
    photo("a.png")
    Path("text.png").write_text("404")
    with pytest.raises(error, match=remedy):
        sl.enhance_file(source, target, **keywords)
    assert listing() == {"a.png", "text.png"}
