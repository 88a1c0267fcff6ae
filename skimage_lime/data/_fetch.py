"""Find a published file in the user's folder, in the cache or online."""

import hashlib
import os
from pathlib import Path

from .._shared.extras import import_extra
from ._catalog import Entry, Remote

FOLDER_VARIABLE = "SKIMAGE_LIME_DATADIR"
BASE_URL = "https://raw.githubusercontent.com"


def fetch(entry: Entry | Remote) -> Path:
    """Return the path of a file whose checksum is right, or raise OSError."""
    file_name, url = entry.file_name, f"{BASE_URL}/{entry.address}"
    if folder := os.environ.get(FOLDER_VARIABLE):
        return _verify(_find(Path(folder).expanduser(), file_name), entry.sha256, url)
    pooch = import_extra("pooch", extra="data", purpose=f"Downloading {file_name}")
    cache = pooch.os_cache("skimage-lime")
    try:
        return Path(pooch.retrieve(url, entry.sha256, fname=file_name, path=cache))
    except (OSError, ValueError) as error:  # ValueError: a wrong checksum.
        raise OSError(
            f"Could not download {url} ({error}). Check the connection, or save the "
            f"file as {file_name} in a folder and set {FOLDER_VARIABLE} to that folder."
        ) from error


def _find(folder: Path, file_name: str) -> Path:
    """Look in the folder itself, and then in those directly under it."""
    path = folder / file_name
    return path if path.is_file() else min(folder.glob(f"*/{file_name}"), default=path)


def _verify(path: Path, checksum: str, url: str) -> Path:
    remedy = f"Save {url} under that name, or unset {FOLDER_VARIABLE} to download it."
    if not path.is_file():
        raise FileNotFoundError(f"There is no file {path}. {remedy}")
    if hashlib.sha256(path.read_bytes()).hexdigest() != checksum:
        raise OSError(f"{path} has the wrong SHA-256 checksum. {remedy}")
    return path
