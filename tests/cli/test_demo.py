from pathlib import Path

import numpy as np
from numpy.testing import assert_array_equal

from skimage_lime import auto_enhance, data
from tests.files.samples import listing, load


def test_demo_twice(succeed, folder):
    for _ in range(2):
        assert str(folder / "skimage-lime-demo.png") in succeed("--demo", method=None)
    assert listing() == {"skimage-lime-demo.png"}

    scene = data.scene("garage", stops=-1).dark
    height, width = scene.shape[:2]
    sheet = load("skimage-lime-demo.png")
    margin = (sheet.shape[1] - 2 * width) // 3
    labels, panels = np.vsplit(sheet[:-margin, margin:], [-height])
    before, after = (panel[:, :width] for panel in np.hsplit(panels, 2))
    assert [label.min() for label in np.hsplit(labels, 2)] == [0, 0]
    assert_array_equal(before, scene)
    assert_array_equal(after, auto_enhance(before, dtype=np.uint8))
    assert after.mean() > 3 * before.mean()


def test_demo_spares_another_file_of_its_name(fail, succeed, photo):
    photo("skimage-lime-demo.png")
    mine = Path("skimage-lime-demo.png").read_bytes()
    assert "--overwrite" in fail("--demo", method=None)
    succeed("--demo", "-o", "other.png", method=None)
    assert Path("skimage-lime-demo.png").read_bytes() == mine
    assert Path("other.png").exists()
