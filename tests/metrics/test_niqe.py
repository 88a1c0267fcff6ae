import numpy as np
import pytest
from PIL import Image
from scipy import stats
from scipy.io import savemat
from skimage import data, filters, io

from skimage_lime.metrics import _niqe_features, niqe

from .oracles import MATLAB_NIQE, MEF_NIQE


@pytest.fixture(scope="module")
def pristine():
    return data.camera()[:384, :384]


@pytest.fixture(scope="module")
def model(pristine, tmp_path_factory):
    """A model in the authors' format, fitted to one picture."""
    features = _niqe_features.block_features(pristine)
    covariance = np.diag(features.var(axis=0))
    path = tmp_path_factory.mktemp("niqe") / "model.mat"
    savemat(path, {"mu_prisparam": features.mean(axis=0), "cov_prisparam": covariance})
    return path


@pytest.mark.parametrize(
    # I08 has flat patches, where the sign of a rounding error moves the score.
    ("name", "tolerance"),
    [("I04.bmp", 0.001), ("I06.bmp", 0.003), ("I08.bmp", 0.04)],
)
def test_agrees_with_matlab(data_dir, name, tolerance):
    folder = data_dir / "niqe"
    score = niqe(io.imread(folder / name), folder / "modelparameters.mat")
    assert score == pytest.approx(MATLAB_NIQE[name], abs=tolerance)


def test_published_score_of_mef(data_dir):
    published = data_dir / "niqe" / "modelparameters.mat"
    scores = [niqe(io.imread(path), published) for path in data_dir.glob("mef/*.png")]
    assert np.mean(scores) == pytest.approx(MEF_NIQE, abs=0.03)


@pytest.mark.parametrize("shape", [0.7, 1, 2])
def test_fit_recovers_a_generalised_gaussian(shape):
    sample = stats.gennorm.rvs(shape, scale=0.3, size=(1, 400, 400), random_state=0)
    fitted = np.ravel(_niqe_features._fit(sample))
    np.testing.assert_allclose(fitted, [shape, 0, 0.3, 0.3], rtol=0.04, atol=0.01)


def test_halving_is_antialiased_bicubic(pristine):
    expected = Image.fromarray(pristine.astype(np.float32)).resize(
        (192, 192), Image.Resampling.BICUBIC
    )
    difference = _niqe_features._halve(pristine.astype(float)) - np.asarray(expected)
    assert np.abs(difference[2:-2, 2:-2]).max() < 1e-3


def test_noise_and_blur_raise_the_score(pristine, model):
    noise = np.random.default_rng(0).normal(size=pristine.shape)
    clean, *noisy = (niqe(pristine / 255 + s * noise, model) for s in (0, 0.01, 0.05))
    assert clean == pytest.approx(0, abs=1e-6)
    assert 1 < noisy[0] < noisy[1]
    assert niqe(filters.gaussian(pristine, 2), model) > 1


def test_type_and_layout_do_not_matter(model):
    image = data.rocket()[200:400, 200:400]
    floats = (np.moveaxis(image, -1, 0) / 255).astype(np.float32)
    assert niqe(floats, str(model), channel_axis=0) == niqe(image, model)


@pytest.mark.parametrize("level", [0, 77, 255])
@pytest.mark.parametrize("flat_columns", [96, 104, 192])
def test_flat_regions_give_a_finite_score(pristine, model, level, flat_columns):
    image = pristine[200:296, :192].copy()
    image[:, :flat_columns] = level
    assert 0 < niqe(image, model) < np.inf


@pytest.mark.parametrize("shape", [(1, 1), (96, 191), (3000, 5)])
def test_small_images_are_refused(model, shape):
    with pytest.raises(ValueError, match="at least 96 x 192"):
        niqe(np.zeros(shape), model)


@pytest.mark.parametrize(
    "variables",
    [
        {"other": 1},
        {"mu_prisparam": "text", "cov_prisparam": np.eye(36)},
        {"mu_prisparam": np.ones(18), "cov_prisparam": np.eye(18)},
        {"mu_prisparam": np.full(36, np.nan), "cov_prisparam": np.eye(36)},
    ],
)
def test_other_matlab_files_are_refused(pristine, tmp_path, variables):
    savemat(tmp_path / "other.mat", variables)
    with pytest.raises(ValueError, match=r"not a NIQE model.*niqe_release\.zip"):
        niqe(pristine, tmp_path / "other.mat")


@pytest.mark.parametrize("length", [0, 50, 200, 1000])
def test_truncated_models_are_refused(pristine, model, tmp_path, length):
    (tmp_path / "cut.mat").write_bytes(model.read_bytes()[:length])
    with pytest.raises(ValueError, match="not a NIQE model"):
        niqe(pristine, tmp_path / "cut.mat")


def test_a_missing_model_says_where_it_is_published(pristine, tmp_path):
    with pytest.raises(FileNotFoundError, match=r"niqe_release\.zip"):
        niqe(pristine, tmp_path / "absent.mat")
    with pytest.raises(ValueError, match="not a path"):
        niqe(pristine, 3)
