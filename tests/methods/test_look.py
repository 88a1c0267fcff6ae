"""The default's look moves only on purpose."""

import numpy as np
import pytest
from skimage import io

from skimage_lime import auto_enhance
from tests.measures import psnr

from .stored import PICTURES, result, stored


@pytest.mark.parametrize("name", PICTURES)
def test_the_default_gives_its_stored_result(name):
    change = np.abs(result(name).astype(int) - stored(name)).mean()
    assert change < 0.1, "If this is meant, run: python -m tests.methods.stored"


def test_the_default_keeps_its_score_on_real_pairs(data_dir):
    scores = [
        psnr(auto_enhance(io.imread(low)), io.imread(high) / 255)
        for low in sorted((data_dir / "lol/train/low").iterdir())
        for high in [data_dir / "lol/train/high" / low.name]
    ]
    assert len(scores) == 60
    assert np.mean(scores) > 19.6
