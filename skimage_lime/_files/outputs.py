"""The files to make from one source, and the names that they may have."""

import os
from dataclasses import dataclass
from pathlib import Path

from . import formats
from .errors import FileError


@dataclass(frozen=True)
class Job:
    """One file to enhance, and the files to make from it."""

    source: Path
    format: formats.Format
    result: Path
    illumination: Path | None = None
    comparison: Path | None = None

    @property
    def outputs(self) -> list[Path]:
        """All the files to make."""
        paths = (self.result, self.illumination, self.comparison)
        return [path for path in paths if path is not None]


def check_job(job: Job) -> None:
    """Refuse a result that would replace the source, or cannot hold it."""
    if file_identity(job.source) in map(file_identity, job.outputs):
        raise FileError(
            f"{job.source} is the input, and is never overwritten. Choose another "
            "name with `target`."
        )
    choices: list[formats.Format] = list(formats.PICTURES)
    if isinstance(job.format, formats.VideoFormat):
        choices = list(formats.VIDEOS)
    if formats.by_suffix(job.result) not in choices:
        listed = ", ".join(kind.suffixes[0] for kind in choices)
        raise FileError(
            f"{job.source} cannot be written as {job.result.name}. End `target` with "
            f"one of {listed}."
        )


def file_identity(path: Path) -> object:
    """Return a value that is equal for all the names of one file or folder."""
    try:
        status = path.stat()
    except OSError:
        return real_path(path)
    # Some network drives give every file the number 0.
    return (status.st_dev, status.st_ino) if status.st_ino else real_path(path)


def real_path(path: Path) -> str:
    """Follow links where that can be done. Windows cannot on every drive."""
    try:
        return os.path.realpath(path)
    except OSError:
        return os.path.abspath(path)  # noqa: PTH100
