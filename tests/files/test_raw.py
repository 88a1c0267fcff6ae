"""What is mended on a sensor's samples, before they are demosaiced."""

import struct
from pathlib import Path

import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import erf

from skimage_lime._files import formats
from skimage_lime._files.pictures.hot_pixels import remove_hot_pixels
from skimage_lime._files.pictures.reading import read_picture

BLACK, WHITE = 512, 16383
NEUTRAL = np.array([0.45, 1, 0.7])
PATTERNS = {
    "bayer": np.array([[0, 1], [1, 2]]),
    "x-trans": np.array(
        [
            list(map(int, row))
            for row in ("110112", "112110", "201021", "112110", "110112", "021201")
        ]
    ),
    "monochrome": np.array([[1]]),
}
SHAPE = 516, 528  # LibRaw takes no smaller X-Trans picture.
ROWS, COLS = np.indices(SHAPE)
LINEAR, DEMOSAICED = 51009, 51022
any_sensor = pytest.mark.parametrize("sensor", PATTERNS)


def colors_of(sensor):
    pattern = PATTERNS[sensor]
    return pattern[ROWS % len(pattern), COLS % len(pattern)]


def expose(light, sensor="bayer", noise=0):
    """What a sensor records of grey light, above its black level."""
    grain = np.random.default_rng(0).normal(0, noise, SHAPE)
    return light * NEUTRAL[colors_of(sensor)] + grain


def fractions(values):
    return [term for value in values for term in (round(10_000 * value), 10_000)]


def save(samples, sensor="bayer", tags=(), name="a.dng"):
    pattern = PATTERNS.get(sensor, PATTERNS["monochrome"])
    count = 3 if samples.ndim == 3 else 1
    tags = [
        *tags,
        (271, "s", 0, "Maker", 1),
        (50706, "B", 4, (1, 4, 0, 0), 1),
        (50714, "H", count, [BLACK] * count, 1),
        (50717, "H", count, [WHITE] * count, 1),
    ]
    if sensor != "monochrome":
        matrix = 0.7, -0.08, -0.1, -0.44, 1.26, 0.2, -0.09, 0.2, 0.58
        tags += [(50721, "2i", 9, fractions(matrix), 1)]
        tags += [(50728, "2I", 3, fractions(NEUTRAL), 1)]
    if pattern.size > 1:
        tags += [(33421, "H", 2, pattern.shape, 1)]
        tags += [(33422, "B", pattern.size, pattern.ravel().tolist(), 1)]
    tifffile.imwrite(
        name,
        np.rint(BLACK + samples).clip(0, WHITE).astype(np.uint16),
        photometric="rgb" if samples.ndim == 3 else "minisblack",
        planarconfig="contig" if samples.ndim == 3 else None,
        extratags=tags,
    )
    mosaic, linear = 32803, 34892
    with tifffile.TiffFile(name, mode="r+") as tiff:
        tiff.pages.first.tags[262].overwrite(mosaic if pattern.size > 1 else linear)


def develop(*arguments, **keywords):
    """Return the developed picture in levels of 255, with an axis of colours."""
    save(*arguments, **keywords)
    (page,) = read_picture(Path("a.dng"), formats.RAW, 10**6).pages
    return np.atleast_3d(page.pixels / 257)


def opcodes(tag, *entries):
    data = struct.pack(">I", len(entries))
    for number, content in entries:
        data += struct.pack(">4I", number, 0x01030000, 1, len(content)) + content
    return tag, 7, len(data), data, 1


def gain_map(gains, first=(0, 0), step=1, shape=SHAPE):
    rows, cols, planes = gains.shape
    area = struct.pack(">8I", *first, *shape, 0, planes, step, step)
    spacing = 1 / (rows - 1), 1 / (cols - 1)
    grid = struct.pack(">2I4dI", rows, cols, *spacing, 0, 0, planes)
    return 9, area + grid + gains.astype(">f4").tobytes()


def lens(down, across):
    """The gain that each colour needs, at these fractions of the picture."""
    return 1 + np.multiply.outer(down + 2 * across**2, [1.0, 0.6, 0.3])


GRID = lens(*np.meshgrid(np.linspace(0, 1, 5), np.linspace(0, 1, 17), indexing="ij"))
SHADED = 2000 * NEUTRAL / lens((ROWS + 0.5) / SHAPE[0], (COLS + 0.5) / SHAPE[1])


def through_filters(picture, sensor="bayer"):
    return picture[ROWS, COLS, colors_of(sensor)]


def assert_flat_grey(developed):
    # sRGB's curve takes 2000 of 15871 to 99.5 of 255.
    assert_allclose(developed[8:-8, 8:-8], 99.5, atol=2)


@pytest.mark.parametrize("margin", [0, 3, 4])
def test_a_phones_lens_shading(margin):
    maps = [
        gain_map(GRID[..., [color]], place, step=2)
        for place, color in np.ndenumerate(PATTERNS["bayer"])
    ]
    area = 50829, "I", 4, (margin, margin, *np.add(SHAPE, margin)), 1
    samples = np.pad(through_filters(SHADED), (margin, 0))
    assert_flat_grey(develop(samples, tags=[opcodes(LINEAR, *maps), area]))


@pytest.mark.parametrize("sensor", ["bayer", "x-trans", "linear"])
def test_a_drones_shading_of_each_colour(sensor):
    samples = SHADED if sensor == "linear" else through_filters(SHADED, sensor)
    assert_flat_grey(develop(samples, sensor, [opcodes(DEMOSAICED, gain_map(GRID))]))


@any_sensor
def test_radial_vignetting(sensor):
    radius = np.hypot(ROWS - 128.5, COLS - 263.5) / np.hypot(387, 264)
    samples = expose(2000 / (1 + radius**2 + 0.5 * radius**4), sensor)
    vignette = 3, struct.pack(">7d", 1, 0.5, 0, 0, 0, 0.5, 0.25)
    assert_flat_grey(develop(samples, sensor, [opcodes(DEMOSAICED, vignette)]))


@pytest.mark.parametrize(
    ("opcode", "named"),
    [
        ((1, bytes(68)), "WarpRectilinear"),
        ((99, b""), "number 99"),
        ((9, gain_map(GRID)[1][:-9]), "a damaged GainMap"),
        (gain_map(GRID * np.nan), "a damaged GainMap"),
        (gain_map(GRID, step=0), "a damaged GainMap"),
    ],
    ids=["warp", "unknown", "short", "nan", "no step"],
)
def test_an_opcode_that_is_not_applied_is_named(remark, opcode, named):
    save(expose(2000), tags=[opcodes(DEMOSAICED, opcode)])
    assert f"not applied: {named}." in remark("a.dng", "--gamma", 0)
    assert_flat_grey(tifffile.imread("a_enhanced.tif") / 257)


@any_sensor
def test_hot_pixels_go(sensor):
    clean = expose(100 + COLS / 3, sensor, noise=4)
    hot = clean.copy()
    places = hot[9:-9:13, 9:-9:11]
    places += np.geomspace(200, 15000, places.size).reshape(places.shape)
    hot[15, 15:17] += 3000  # Two side by side.
    assert abs(develop(hot, sensor) - develop(clean, sensor)).max() < 10


@any_sensor
@pytest.mark.parametrize("width", [0.5, 0.8, 1.5])
def test_stars_stay(sensor, width):
    def spread(center, places):
        edges = (places[..., None] + [-0.5, 0.5] - center) / (width * np.sqrt(2))
        return np.diff(erf(edges))[..., 0] / 2

    random, sky = np.random.default_rng(1), np.full(SHAPE, 30.0)
    for row in range(10, 110, 11):
        for col in range(10, 170, 11):
            down, across = random.uniform(-0.5, 0.5, 2)
            spot = spread(row + down, ROWS[:, :1]) * spread(col + across, COLS[:1])
            sky += 10 ** random.uniform(1.5, 4) * spot
    mosaic = np.rint(BLACK + expose(sky, sensor, noise=4)).astype(np.uint16)
    mended = mosaic.copy()
    remove_hot_pixels(mended, PATTERNS[sensor])
    assert_array_equal(mended, mosaic)


@given(arrays(np.uint16, array_shapes(min_dims=2, max_dims=2, max_side=20)), st.data())
def test_mending_only_ever_lowers_a_sample(mosaic, data):
    mended = mosaic.copy()
    remove_hot_pixels(mended, PATTERNS[data.draw(st.sampled_from(list(PATTERNS)))])
    assert (mended <= mosaic).all()


@pytest.mark.parametrize("sensor", ["bayer", "x-trans"])
@pytest.mark.parametrize("light", [5, 15])
def test_noisy_shadows_stay_grey(sensor, light):
    true = 255 * 12.92 * light / (WHITE - BLACK)  # On the straight foot of the curve.
    developed = develop(expose(light, sensor, noise=16), sensor)
    # Plain clipping adds about 3 levels of red, and 1.5 of blue.
    assert_allclose(developed[8:-8, 8:-8].mean(axis=(0, 1)), true, atol=0.9)


def test_a_star_in_a_noisy_sky_keeps_its_brightness():
    star = 1500 * np.exp(-((ROWS - 60) ** 2 + (COLS - 90) ** 2) / 4)
    noisy, clean = (develop(expose(star, noise=noise))[60, 90] for noise in (16, 0))
    assert noisy.mean() == pytest.approx(clean.mean(), rel=0.04)


@pytest.mark.parametrize("sensor", [*PATTERNS, "linear"])
@pytest.mark.parametrize("clip", [12500, 15000, WHITE - BLACK])
def test_a_clipped_lamp_is_white_and_shifts_nothing(sensor, clip):
    def record(light):
        is_linear = sensor == "linear"
        samples = light[..., None] * NEUTRAL if is_linear else expose(light, sensor)
        return develop(np.minimum(samples, clip), sensor)

    wall = 500.0 + 12 * COLS
    lit = record(wall + 1e5 * np.exp(-((ROWS - 30) ** 2 + (COLS - 30) ** 2) / 100))
    assert_array_equal(lit[80:], record(wall)[80:])
    assert lit[24:37, 24:37].min() > 254
    # Nor has the glow around it a coloured ring.
    assert np.ptp(lit[27:34, 8:70].mean(axis=0), axis=1).max() < 12


def test_a_highlight_that_is_not_clipped_is_not_stretched():
    glow = 12700 * np.exp(-((ROWS - 200) ** 2 + (COLS - 200) ** 2) / 9000)
    # 80 % of white is 231 in sRGB.
    assert_allclose(develop(expose(glow))[200, 200], 231, atol=1)


@pytest.mark.parametrize("in_tag", [True, False])
def test_xmp_is_kept(succeed, in_tag):
    xmp = b'<x:xmpmeta><rdf:Description xmp:Rating="4"/></x:xmpmeta>'
    save(expose(500), tags=[(700 if in_tag else 65000, "B", len(xmp), xmp, 1)])
    succeed("a.dng")
    with tifffile.TiffFile("a_enhanced.tif") as tiff:
        assert tiff.pages.first.tags["XMP"].value == xmp
