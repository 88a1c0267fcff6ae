"""NIQE fetches its model as photographs are fetched."""

import hashlib

import numpy as np
import pytest
from scipy.io import savemat
from skimage import data, io

from skimage_lime.data import _fetch
from skimage_lime.metrics import _niqe_model, niqe
from tests.metrics.oracles import MATLAB_NIQE

IMAGE = data.camera()[:96, :192]


@pytest.fixture
def model(tmp_path, monkeypatch):
    """A file that counts as the authors' model."""
    path = tmp_path / "own.mat"
    savemat(path, {"mu_prisparam": np.ones(36), "cov_prisparam": np.eye(36)})
    checksum = hashlib.sha256(path.read_bytes()).hexdigest()
    remote = _niqe_model.NIQE_MODEL._replace(sha256=checksum)
    monkeypatch.setattr(_niqe_model, "NIQE_MODEL", remote)
    return path


def test_downloads_once(server, model):
    server.body = model.read_bytes()
    assert niqe(IMAGE) == niqe(IMAGE) == niqe(IMAGE, model)
    (request,) = server.requests
    assert request.endswith("/modelparameters.mat")


@pytest.mark.parametrize("status", [200, 503])
def test_a_failed_or_changed_download_says_where_to_get_it(server, model, status):
    server.status, server.body = status, model.read_bytes() + b" "
    with pytest.raises(OSError, match=r"(?s)SKIMAGE_LIME_DATADIR.*niqe_release\.zip"):
        niqe(IMAGE)
    assert not list(server.cache.iterdir())


def test_a_folder_serves_offline(folder, model):
    with pytest.raises(FileNotFoundError, match=r"niqe_release\.zip"):
        niqe(IMAGE)
    (folder / "modelparameters.mat").write_bytes(model.read_bytes())
    assert niqe(IMAGE) == niqe(IMAGE, model)


def test_without_pooch_both_remedies_are_named(folder, monkeypatch):
    monkeypatch.delenv(_fetch.FOLDER_VARIABLE)
    with pytest.raises(ImportError, match=r"(?s)\[data\].*niqe_release\.zip"):
        niqe(IMAGE)


def test_the_checksum_is_that_of_the_authors_model(data_dir, monkeypatch):
    monkeypatch.setenv(_fetch.FOLDER_VARIABLE, str(data_dir))
    score = niqe(io.imread(data_dir / "niqe" / "I04.bmp"))
    assert score == pytest.approx(MATLAB_NIQE["I04.bmp"], abs=0.001)
