"""Pictures and videos of 360 degrees, whose left and right edges meet."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal
from PIL import Image

import skimage_lime as sl
from skimage_lime._files import sphere

from .samples import brightened, load
from .test_video import load_video, save_video
from .test_video_kinds import add_to_track_description, box

WHOLE = 'GPano:ProjectionType="equirectangular"'
WIDTHS = 'GPano:FullPanoWidthPixels="{}" GPano:CroppedAreaImageWidthPixels="256"'


@pytest.fixture
def wall():
    """A plain, dark wall across the join, with a lit door just to its right."""
    pixels = np.full((128, 256, 3), 20, np.uint8)
    pixels[:, 5:40] = 90
    return pixels


def save_sphere(pixels, attributes, elements=""):
    xmp = (
        '<rdf:Description xmlns:GPano="http://ns.google.com/photos/1.0/panorama/" '
        f"{attributes}>{elements}</rdf:Description>"
    )
    Image.fromarray(pixels).save("a.webp", lossless=True, xmp=xmp.encode())


def step_at_join(pixels):
    return abs(pixels[:, 0].mean() - pixels[:, -1].mean())


@pytest.mark.parametrize(
    "tags",
    [
        [WHOLE],
        [
            WIDTHS.format(256),
            "<GPano:ProjectionType>cylindrical</GPano:ProjectionType>",
        ],
    ],
)
def test_a_sphere_has_no_seam(succeed, wall, tags):
    save_sphere(wall, *tags)
    succeed("a.webp", "-o", "b.png", "--save-map", "--compare", "--max-size", 16)
    assert step_at_join(brightened(wall, max_size=16)) > 8
    assert step_at_join(load("b.png")) <= 1
    assert step_at_join(load("b_map.png") / 257) <= 1
    assert_array_equal(load("b_compare.png"), np.hstack([wall, load("b.png")]))


def test_part_of_a_sphere_is_an_ordinary_picture(succeed, wall):
    save_sphere(wall, f"{WHOLE} {WIDTHS.format(400)}")
    succeed("a.webp", "-o", "b.png")
    assert_array_equal(load("b.png"), brightened(wall))


def test_a_mask_has_the_shape_of_the_sphere(wall):
    save_sphere(wall, WHOLE)
    door = wall[..., 0] > 50
    on_door = load(sl.enhance_file("a.webp", "door.png", mask=door))
    on_wall = load(sl.enhance_file("a.webp", "wall.png", mask=~door))
    assert on_wall[:, 128].mean() > on_door[:, 128].mean() + 5
    with pytest.raises(ValueError, match=r"\(128, 256\) pixels"):
        sl.enhance_file("a.webp", "b.png", mask=door.T)


def test_a_spherical_video_has_no_seam(run, wall):
    save_video("a.mp4", wall, times=[0])
    assert run("a.mp4", "-o", "flat.mp4", "--max-size", 16).status == 0
    projection = box(b"prhd", bytes(16)) + box(b"equi", bytes(20))
    header = box(b"svhd", bytes(5)) + box(b"proj", projection)
    add_to_track_description("a.mp4", box(b"sv3d", header))
    assert run("a.mp4", "-o", "round.mp4", "--max-size", 16).status == 0
    assert step_at_join(load_video("flat.mp4").pixels[0]) > 8
    assert step_at_join(load_video("round.mp4").pixels[0]) < 2


@given(
    arrays(st.sampled_from(["u1", "u2"]), st.sampled_from([(2, 9), (1, 8, 3)])),
    st.integers(0, 4),
)
def test_joining_undoes_extending(pixels, margin):
    assert_array_equal(sphere.join(sphere.extend(pixels, margin), margin), pixels)
