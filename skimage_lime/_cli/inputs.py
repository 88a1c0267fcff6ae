"""Find the pictures and videos that the command line stands for."""

import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .._files import formats
from .._files.errors import FileError
from .._files.identify import identify
from .._files.outputs import file_identity, real_path
from .errors import explain
from .options import COMPARISON_TAG, MAP_TAG, RESULT_TAG

_OWN_RESULT = re.compile(f"{RESULT_TAG}({MAP_TAG}|{COMPARISON_TAG})?$")
# Previews, sound, backups and unfinished downloads, which start like wanted files.
_SIDECARS = {
    *(".thm", ".lrv", ".lrf", ".m4a", ".mka", ".weba"),
    *(".bak", ".tmp", ".part", ".crdownload"),
}
_SYSTEM_FOLDERS = {"__MACOSX", "@eaDir", "$RECYCLE.BIN", "System Volume Information"}
# Folders that a program shows as one document, and in which it expects no stranger.
_BUNDLE = re.compile(
    r"\.(\w*library|app|bundle|cocatalog|fcpbundle|framework|key|lrdata|numbers|pages"
    r"|rtfd|theater)",
    re.I,
)
_SHELL_EXPANDS_PATTERNS = sys.platform != "win32"


@dataclass(frozen=True)
class Source:
    """A file to enhance, and the subfolder of the given folder that it lies in."""

    path: Path
    format: formats.Format
    subfolder: Path


@dataclass
class Inputs:
    """The files to enhance, those that cannot be, and what was passed over."""

    sources: list[Source] = field(default_factory=list)
    failures: list[tuple[Path, str]] = field(default_factory=list)
    earlier_results: list[Path] = field(default_factory=list)
    strays: list[Path] = field(default_factory=list)
    bundles: list[Path] = field(default_factory=list)
    links: list[Path] = field(default_factory=list)


def expand_patterns(paths: list[Path]) -> list[Path]:
    """Expand ``*`` and ``?`` on Windows, whose shells leave that to the program."""
    if _SHELL_EXPANDS_PATTERNS:
        return paths
    expanded = []
    for path in paths:
        root = Path(path.anchor)
        pattern = str(path.relative_to(root)).replace("[", "[[]")
        matches = sorted(root.glob(pattern)) if {"*", "?"} & set(pattern) else []
        expanded += matches or [path]
    return expanded


def find_inputs(paths: list[Path], *, recursive: bool, output: Path | None) -> Inputs:
    """List each file once, without entering the `output` folder."""
    found = Inputs()
    seen = set()
    # A pattern such as *.jpg brings in earlier results along with their sources.
    results_wanted = all(map(_is_earlier_result, paths))

    def add(path: Path, folder: Path | None) -> None:
        real = real_path(path)
        if real in seen:
            return
        if not results_wanted and _is_earlier_result(path):
            found.earlier_results.append(path)
            return
        try:
            kind = _identify(path, named=folder is None)
        except (OSError, FileError) as error:
            found.failures.append((path, explain(error)))
            return
        if kind is not None:
            seen.add(real)
            subfolder = path.parent.relative_to(folder or path.parent)
            found.sources.append(Source(path, kind, subfolder))
        elif not path.name.startswith("."):
            found.strays.append(path)

    def enters(folder: Path) -> bool:
        if not (recursive and _is_worth_entering(folder, output)):
            return False
        if _is_link(folder):
            found.links.append(folder)
        elif _BUNDLE.fullmatch(folder.suffix):
            found.bundles.append(folder)
        else:
            return True
        return False

    def walk(folder: Path) -> Iterator[Path]:
        def report(error: OSError) -> None:
            found.failures.append((Path(error.filename), explain(error)))

        for parent, subfolders, names in os.walk(folder, onerror=report):
            subfolders[:] = [
                name for name in sorted(subfolders) if enters(Path(parent, name))
            ]
            yield from (Path(parent, name) for name in sorted(names))

    for given in paths:
        if not is_folder(given):
            add(given, None)
        elif output is None and _BUNDLE.fullmatch(given.suffix):
            found.bundles.append(given)
        else:
            for path in walk(given):
                add(path, given)
    return found


def is_folder(path: Path) -> bool:
    """Like ``Path.is_dir``, but false for a name that is too long or out of reach."""
    try:
        return path.is_dir()
    except OSError:
        return False


def _is_earlier_result(path: Path) -> bool:
    named_as_one = _OWN_RESULT.search(path.stem) and formats.by_suffix(path)
    return bool(named_as_one) and os.path.lexists(path)


def _is_link(folder: Path) -> bool:
    """Tell a link or a junction of Windows, which ``os.walk`` would follow."""
    home = Path(real_path(folder.parent))
    return Path(real_path(folder)) != home / folder.name


def _is_worth_entering(folder: Path, output: Path | None) -> bool:
    if folder.name.startswith(".") or folder.name in _SYSTEM_FOLDERS:
        return False
    return output is None or file_identity(folder) != file_identity(output)


def _identify(path: Path, *, named: bool) -> formats.Format | None:
    """Return a file's format, or None for a stray file in a folder."""
    if not named and (path.name.startswith(".") or path.suffix.lower() in _SIDECARS):
        return None
    try:
        return identify(path)
    except (OSError, FileError):
        if named or formats.by_suffix(path):
            raise
        return None
