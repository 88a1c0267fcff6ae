import hashlib
from io import BytesIO

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

from skimage_lime.data import _fetch, photograph
from skimage_lime.data._catalog import CATALOG


def stand_for_city(monkeypatch, content, shape):
    checksum = hashlib.sha256(content).hexdigest()
    entry = CATALOG["city"]._replace(sha256=checksum, shape=shape)
    monkeypatch.setitem(CATALOG, "city", entry)


@pytest.fixture
def png(dusk, monkeypatch):
    """The bytes of a file that counts as the photograph "city"."""
    file = BytesIO()
    Image.fromarray(dusk).save(file, "PNG")
    stand_for_city(monkeypatch, file.getvalue(), dusk.shape[:2])
    return file.getvalue()


@pytest.fixture
def server(server, png):
    server.body = png
    return server


def test_downloads_once(server, dusk):
    assert_array_equal(photograph("city"), dusk)
    assert_array_equal(photograph("city"), dusk)
    assert server.requests == ["/" + CATALOG["city"].address]


def test_a_damaged_cache_is_replaced(server, dusk):
    photograph("city")
    (server.cache / "gb82_city.png").write_bytes(b"cut short")
    assert_array_equal(photograph("city"), dusk)


@pytest.mark.parametrize("status", [200, 404])
def test_a_failed_download_names_the_remedy_and_keeps_nothing(server, status):
    server.status, server.body = status, b"<html>not a photograph</html>"
    with pytest.raises(OSError, match="SKIMAGE_LIME_DATADIR"):
        photograph("city")
    assert not list(server.cache.iterdir())
    with pytest.warns(UserWarning, match="simulated darkness"):
        photograph("city", fallback=True)


def test_a_folder_needs_no_pooch(folder, png, dusk):
    (folder / "gb82_city.png").write_bytes(png)
    image = photograph("city", fallback=True)
    assert_array_equal(image, dusk)
    assert image.flags.writeable


def test_a_folder_may_keep_the_files_in_folders(folder, png, dusk):
    (folder / "cc0").mkdir()
    (folder / "cc0" / "gb82_city.png").write_bytes(png)
    assert_array_equal(photograph("city"), dusk)


def test_a_photograph_is_turned_upright_and_reduced_by_averaging(folder, monkeypatch):
    pixels = np.zeros((4, 8, 3), np.uint8)
    pixels[0, :2] = 200
    exif = Image.Exif()
    exif[0x0112] = 3  # Upside down, as the garden is.
    path = folder / "gb82_city.png"
    Image.fromarray(pixels).save(path, exif=exif)
    stand_for_city(monkeypatch, path.read_bytes(), (4, 8))
    assert_array_equal(photograph("city", max_size=100), pixels[::-1, ::-1])
    small = photograph("city", max_size=4)
    assert_array_equal(small[..., 0], [[0, 0, 0, 0], [0, 0, 0, 100]])
    with pytest.raises(ValueError, match="max_size"):
        photograph("city", max_size=0)


def test_a_folder_is_checked(folder, png):
    with pytest.raises(FileNotFoundError, match="unset SKIMAGE_LIME_DATADIR"):
        photograph("city")
    (folder / "gb82_city.png").write_bytes(png[:-1])
    with pytest.raises(OSError, match="wrong SHA-256"):
        photograph("city")


def test_without_pooch_the_extra_is_named(folder, monkeypatch):
    monkeypatch.delenv(_fetch.FOLDER_VARIABLE)
    with pytest.raises(ImportError, match=r"\[data\]"):
        photograph("city")


@pytest.mark.parametrize("name", CATALOG)
def test_stand_ins_are_dark_and_say_what_they_are(folder, name):
    with pytest.warns(UserWarning, match=f"'{name}' is not available") as caught:
        image = photograph(name, fallback=True, max_size=576)
    assert caught[0].filename == __file__
    rows, cols = CATALOG[name].shape
    assert max(image.shape) == 576
    assert image.shape[0] == pytest.approx(image.shape[1] * rows / cols, abs=1)
    assert (image.shape[2], image.dtype) == (3, np.uint8)
    assert image.mean() < 80


@pytest.mark.parametrize("name", CATALOG)
def test_checksums_match_the_real_files(data_dir, monkeypatch, name):
    monkeypatch.setenv(_fetch.FOLDER_VARIABLE, str(data_dir))
    with Image.open(_fetch.fetch(CATALOG[name])) as picture:
        assert picture.size[::-1] == CATALOG[name].shape
