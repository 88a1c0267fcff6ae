"""The box that the command meters, and the default's other options out of range."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from skimage import data

from skimage_lime import auto_enhance
from tests.files.samples import listing, load, mean_error

SCENE = data.chelsea()[:96, :160].copy()
SCENE[8:40, 16:64] //= 5
BOX = "16,8,48,32"


def metered():
    mask = np.zeros(SCENE.shape[:2], bool)
    mask[8:40, 16:64] = True
    result = auto_enhance(SCENE, mask=mask, denoise=False, dtype=np.uint8)
    assert mean_error(result, auto_enhance(SCENE, dtype=np.uint8)) > 20
    return result


def test_the_box_is_in_the_upright_picture(succeed):
    exif = Image.Exif()
    exif[274] = 6
    Image.fromarray(np.rot90(SCENE)).save("a.png", exif=exif)
    succeed("a.png", "--meter", BOX, "--no-denoise", method=None)
    assert_array_equal(load("a_enhanced.png"), metered())


@pytest.mark.parametrize("degrees", [0, 90, 180])
def test_the_box_is_in_the_upright_video(succeed, degrees):
    pytest.importorskip("av")
    from tests.files.test_video import load_video, save_video

    stored = np.ascontiguousarray(np.rot90(SCENE, -degrees // 90))
    save_video("a.mp4", stored, turn=(degrees,), times=[0])
    succeed("a.mp4", "--meter", BOX, "--no-denoise", method=None)
    shown = np.rot90(load_video("a_enhanced.mp4").pixels[0], degrees // 90)
    assert mean_error(shown, metered()) < 15


@pytest.mark.parametrize("box", ["150,0,11,10", "0,90,10,7", "900,900,5,5"])
def test_a_box_outside_the_picture(fail, box):
    Image.fromarray(SCENE).save("a.png")
    message = fail("a.png", "--meter", box, method=None)
    assert "--meter box" in message
    assert "160 x 96" in message
    assert listing() == {"a.png"}


@pytest.mark.parametrize(
    "words",
    ["--meter 1,2,3", "--meter 1,2,0,4", "--meter=-1,2,3,4", "--meter 1,2,3.5,4",
     "--meter a,b,c,d", "--meter 1,1,inf,1", "--meter 1,1,2,2 --method lime",
     "--stops 11", "--shadows 2", "--white-balance 1.1", "--saturation 3",
     "--denoise-amount 3", "--denoise-amount 1 --no-denoise",
     "--denoise-amount 1 --method pbs"],
)  # fmt: skip
def test_a_wrong_option_is_named(fail, words):
    option = words.split()[0].split("=")[0]
    assert option in fail("a.png", *words.split(), method=None, status=2)
