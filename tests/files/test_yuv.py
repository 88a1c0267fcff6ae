"""Our conversion to luma and chroma, against FFmpeg's and the standards' own values."""

import numpy as np
import pytest
from skimage import data, filters

av = pytest.importorskip("av")
yuv = pytest.importorskip("skimage_lime._files.videos.yuv")


def planes_of(frame):
    kind = "u1" if frame.format.components[0].bits == 8 else "<u2"
    return [
        np.frombuffer(x, kind).reshape(x.height, -1)[:, : x.width].astype(int)
        for x in frame.planes
    ]


@pytest.mark.parametrize("matrix", yuv.MATRICES)
@pytest.mark.parametrize("layout", ["yuv444p", "yuv444p10le"])
def test_each_matrix_is_ffmpegs(matrix, layout):
    pixels = np.random.default_rng(0).integers(0, 256, (9, 35, 3), np.uint8)
    frame = av.VideoFrame.from_ndarray(pixels, "rgb24")
    frame.colorspace = matrix
    wanted = planes_of(frame.reformat(format=layout, dst_color_range="MPEG"))
    for same in pixels, pixels.astype(np.uint16) * 256:
        found = planes_of(yuv.to_yuv(same, layout, matrix))
        np.testing.assert_allclose(found, wanted, atol=1)


@pytest.mark.parametrize("shape", [(1, 1), (2, 3), (5, 4)])
def test_colour_bars_have_the_values_of_smpte_rp_219(shape):
    bars = {(1, 1, 1): (940, 512, 512), (0, 0, 0): (64, 512, 512)}
    bars |= {(1, 0, 0): (250, 409, 960), (0, 1, 1): (754, 615, 64)}
    for color, wanted in bars.items():
        pixels = np.full((*shape, 3), color, np.uint16) * 255 * 256
        planes = planes_of(yuv.to_yuv(pixels, "yuv420p10le", 1))
        assert [set(plane.flat) for plane in planes] == [{level} for level in wanted]


def test_halved_chroma_lies_on_the_left_column_and_between_the_rows():
    smooth = filters.gaussian(data.astronaut()[:200, :201], 3, channel_axis=-1)
    pixels = np.rint(smooth * 65535).astype(np.uint16)
    whole, half = (
        np.array(planes_of(yuv.to_yuv(pixels, layout, 1))[1:])
        for layout in ("yuv444p10le", "yuv420p10le")
    )
    wanted = (whole[:, ::2, ::2] + whole[:, 1::2, ::2]) / 2
    np.testing.assert_allclose(half[..., 1:-1], wanted[..., 1:-1], atol=1.5)
