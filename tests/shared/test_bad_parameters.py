import inspect

import numpy as np
import pytest

import skimage_lime as sl

PLANE = np.full((20, 24), 0.3)
NOT_A_SIZE = (-1, np.nan, np.inf, "1", 1j)
BAD = {
    **dict.fromkeys(["alpha", "gamma", "sigma", "strength", "tol"], NOT_A_SIZE),
    **dict.fromkeys(["amount", "noise_sigma", "temporal_weight"], NOT_A_SIZE),
    **dict.fromkeys(["eps", "mu", "rho", "sigma_color", "sigma_spatial"], (0, np.nan)),
    **dict.fromkeys(
        ["max_num_iter", "max_size", "size", "workers"], (0, -1, 2.5, True)
    ),
    **dict.fromkeys(["chroma", "denoise", "per_channel", "skip_clean"], ("no", None)),
    **dict.fromkeys(["keep_color", "keep_detail", "highlights"], ("no", None)),
    **dict.fromkeys(["callback", "denoiser", "method", "solver"], ("best", 3)),
    **dict.fromkeys(["stops", "shadows", "white_balance", "saturation"], NOT_A_SIZE),
    "cast": [1, (1, 1), (1, 0, 1), "red"],
    "reference": ["night.jpg", PLANE[:5]],
    "channel_axis": [7, "last"],
    "data_range": [0, np.nan],
    "mask": [True, "face", PLANE.T > 0, PLANE < 0, np.dstack([PLANE > 0] * 3)],
    "image": ["night.jpg", PLANE[:5], PLANE * np.nan],
    "grade": [0.5, sl.Grade(black=0.1), sl.Grade(neutral=2), sl.Grade(knee=1)],
    "weights": [-1, np.nan, "heavy", PLANE],
    "fidelity": [-1, 0, np.nan, np.inf, "high", PLANE.T, 0 * PLANE],
    "spacing": [0, (1, 0), (1, -1), (1, np.nan), (1, 1, 1), "wide", (1, 1e9)],
    **dict.fromkeys(["bands", "clip"], ("no", None)),
    "dtype": [complex, "picture"],
}
CASES = [
    (name, keyword)
    for name in sl.__all__
    if inspect.isfunction(getattr(sl, name)) and name != "enhance_file"
    for keyword, parameter in inspect.signature(getattr(sl, name)).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY
]


def call(name, **keywords):
    function = getattr(sl, name)
    if name in ("denoise_video", "enhance_video"):
        return list(function([PLANE], **keywords))
    if name == "enhance":
        return function(PLANE, np.sqrt, **keywords)
    if name == "smooth_weighted":
        return function(PLANE, 1, **keywords)
    parameters = inspect.signature(function).parameters.values()
    needed = [p for p in parameters if p.default is p.empty]
    return function(*[PLANE] * len(needed), **keywords)


@pytest.mark.parametrize(("name", "keyword"), CASES)
def test_a_bad_value_is_refused_by_name(name, keyword):
    for value in BAD[keyword]:
        with pytest.raises(ValueError, match=keyword):
            call(name, **{keyword: value})


@pytest.mark.parametrize(
    "function",
    [sl.apply_illumination, sl.denoise_shadows, sl.recompose_denoise, sl.relight],
)
@pytest.mark.parametrize(
    ("illumination", "remedy"),
    [
        (PLANE.T, "upsample_illumination"),
        (PLANE * np.nan, "nan_to_num"),
        (PLANE * 255, "Scale"),
    ],
)
def test_a_bad_map(function, illumination, remedy):
    with pytest.raises(ValueError, match=remedy):
        function(PLANE, illumination)


@pytest.mark.parametrize("function", [sl.choose_exposure, sl.rtv_weights])
def test_functions_of_a_map(function):
    assert function(PLANE.astype(">f4")).dtype == np.float32
    assert np.isfinite(function(np.zeros((1, 1), np.uint8))).all()
    with pytest.raises(ValueError, match="initial_illumination"):
        function(np.dstack([PLANE] * 3))
    with pytest.raises(ValueError, match="nan_to_num"):
        function(PLANE * np.nan)
    with pytest.raises(ValueError, match="float"):
        function(PLANE, dtype=np.uint8)


@pytest.mark.parametrize("weights", [-1, np.nan, np.inf, PLANE, np.ones((2, 24, 20))])
def test_bad_weights(weights):
    with pytest.raises(ValueError, match="weights"):
        sl.refine_illumination(PLANE, weights)


@pytest.mark.parametrize("function", [sl.upsample_exposure, sl.upsample_illumination])
def test_a_map_larger_than_its_guide(function):
    with pytest.raises(ValueError, match="small map first"):
        function(PLANE, PLANE[:5])
