"""Name the outputs of a batch, so that none lands on an input or on another."""

import itertools
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from .._files import formats
from .._files.errors import FileError
from .._files.outputs import Job, check_job, file_identity, real_path
from .errors import explain
from .inputs import Inputs, Source
from .options import COMPARISON_TAG, MAP_TAG, RESULT_TAG, UsageError


@dataclass(frozen=True)
class Naming:
    """The options that decide which files are made, and where.

    At most one of `file` and `folder` is set; with neither, results go beside
    their inputs. `suffix` is that of the picture format asked for.
    """

    file: Path | None
    folder: Path | None
    suffix: str | None
    save_map: bool
    color_map: bool
    compare: bool

    def job(self, source: Source, result: Path) -> Job:
        """Name the map and the comparison after the result."""
        illumination = comparison = None
        if self.save_map and not isinstance(source.format, formats.VideoFormat):
            # TIFF holds pages, and 16-bit colour with no extra installed.
            tiff = self.color_map or formats.by_suffix(result) is formats.TIFF
            suffix = ".tif" if tiff else ".png"
            illumination = result.with_name(result.stem + MAP_TAG + suffix)
        if self.compare:
            comparison = result.with_stem(result.stem + COMPARISON_TAG)
        return Job(source.path, source.format, result, illumination, comparison)


def name_jobs(found: Inputs, naming: Naming) -> list[Job]:
    """Make one job for each source. The names do not depend on earlier runs."""
    sources = found.sources
    inputs = {file_identity(source.path) for source in sources}
    inputs |= {file_identity(path) for path, _ in found.failures}
    if naming.file is not None:
        return [_only_job(source, naming.file, naming) for source in sources]

    namesakes = defaultdict(list)
    for source in sources:
        namesakes[_key(_result_path(source, source.path.stem, naming))].append(source)
    jobs = []
    taken: set[str] = set()
    for group in namesakes.values():
        for source, stem in zip(group, _distinct_stems(group), strict=True):
            for number in itertools.count(1):
                numbered = stem if number == 1 else f"{stem}_{number}"
                job = naming.job(source, _result_path(source, numbered, naming))
                keys = {_key(path) for path in job.outputs}
                if taken.isdisjoint(keys) and not _lands_on(job, inputs):
                    break
            taken |= keys
            jobs.append(job)
    return jobs


def check_inputs_are_spared(jobs: list[Job], named: list[Path]) -> None:
    """Refuse to replace an earlier result that the command line names as an input."""
    inputs = {file_identity(path) for path in named}
    for job in jobs:
        if _lands_on(job, inputs):
            raise UsageError(
                f"An output of {job.source} is also named as an input, which is never "
                "overwritten. Leave it out, or name the folder instead of its files."
            )


def _only_job(source: Source, result: Path, naming: Naming) -> Job:
    job = naming.job(source, result)
    try:
        check_job(job)
    except FileError as error:
        raise UsageError(explain(error)) from None
    return job


def _lands_on(job: Job, inputs: set[object]) -> bool:
    return any(file_identity(path) in inputs for path in job.outputs)


def _key(path: Path) -> str:
    """Spell a path so that names are equal if any file system would confuse them."""
    return unicodedata.normalize("NFC", real_path(path)).casefold()


def _result_path(source: Source, stem: str, naming: Naming) -> Path:
    home = source.path.parent
    folder = home if naming.folder is None else naming.folder / source.subfolder
    tag = RESULT_TAG if file_identity(folder) == file_identity(home) else ""
    return folder / (stem + tag + _result_suffix(source, naming))


def _result_suffix(source: Source, naming: Naming) -> str:
    """Keep the input's format where it can be written without losing bits."""
    kind = source.format
    if isinstance(kind, formats.VideoFormat):
        kind = kind if kind.muxer else formats.MP4
    elif naming.suffix is not None:
        return naming.suffix
    elif kind is formats.RAW:
        kind = formats.TIFF
    elif kind not in formats.PICTURES or (
        kind is formats.AVIF and formats.avif_bits(formats.read_head(source.path)) > 8
    ):
        kind = formats.PNG
    truthful = formats.by_suffix(source.path) is kind
    return source.path.suffix if truthful else kind.suffixes[0]


def _distinct_stems(group: list[Source]) -> list[str]:
    """Add to each stem what tells it from the others: its folder or its suffix."""
    if len(group) == 1:
        return [group[0].path.stem]
    paths = [Path(real_path(each.path.parent), each.path.name) for each in group]
    folders = {path.parent.parts for path in paths}
    depth = 0
    while len({parts[::-1][:depth] for parts in folders}) < len(folders):
        depth += 1
    same_suffix = len({path.suffix for path in paths}) == 1
    stems = []
    for path in paths:
        parents = reversed(path.parents[:depth])
        words = [*(parent.name for parent in parents), path.stem]
        if not same_suffix:
            words.append(path.suffix[1:])
        stems.append("_".join(filter(None, words)))
    return stems
