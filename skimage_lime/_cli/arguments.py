"""Read and check the command line."""

import argparse
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._files import formats
from .._files.settings import FileOptions
from .console import PROGRAM
from .inputs import expand_patterns, is_folder
from .naming import Naming
from .options import METHOD_KEYWORDS, UsageError, build_parser, option_name


@dataclass(frozen=True)
class Request:
    """A checked command line."""

    inputs: list[Path]
    recursive: bool
    sequence: bool
    naming: Naming
    settings: FileOptions
    jobs: int | None
    scheduler: str | None
    demo: bool


def parse_arguments(argv: Sequence[str] | None) -> Request:
    """Turn the words of a command line into a request."""
    given = _parse_words(sys.argv[1:] if argv is None else list(argv))
    inputs = expand_patterns([Path(name) for name in given.inputs])
    if given.demo:
        _check_demo(given)
    elif not inputs:
        raise UsageError(
            f"Name a picture, a video or a folder, or try {PROGRAM} --demo or --help."
        )
    if given.data_range is not None and given.black_level >= given.data_range:
        raise UsageError(
            "--black-level must be below --data-range, the value of white."
        )
    from .._files.meter_box import MeterBox  # Imports NumPy, which --help does not.

    settings = FileOptions(
        given.method,
        _method_parameters(given),
        given.black_level,
        given.data_range,
        given.temporal_weight,
        given.quality,
        given.max_pixels,
        given.existing or "refuse",
        meter=given.meter and MeterBox(*given.meter),
    )
    file, folder = _split_output(given.output, inputs)
    suffix = given.format and f".{given.format}"
    if (
        file
        and suffix
        and formats.by_suffix(file) != formats.by_suffix(Path(f"a{suffix}"))
    ):
        raise UsageError(f"--format {given.format} contradicts -o {file}. Drop one.")
    naming = Naming(
        file, folder, suffix, given.save_map, bool(given.per_channel), given.compare
    )
    return Request(
        inputs,
        given.recursive,
        given.sequence,
        naming,
        settings,
        given.jobs,
        given.scheduler,
        given.demo,
    )


def _parse_words(words: list[str]) -> argparse.Namespace:
    """Take names on either side of the options, and only names after ``--``."""
    # parse_intermixed_args alone does not respect "--" in every Python.
    end = words.index("--") if "--" in words else len(words)
    given = build_parser().parse_intermixed_args(words[:end])
    given.inputs += filter(None, words[end + 1 :])
    return given


def _method_parameters(given: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords that the user gave, so that the other defaults hold."""
    parameters = {}
    for keyword, value in vars(given).items():
        takers = [name for name, own in METHOD_KEYWORDS.items() if keyword in own]
        if value is None or not takers:
            continue
        if given.method not in takers:
            raise UsageError(
                f"{option_name(keyword)} does not apply to --method {given.method}. "
                f"Drop it, or pass --method {' or '.join(takers)}."
            )
        parameters[keyword] = value
    parameters.pop("meter", None)  # Becomes a mask, once a picture's size is known.
    if (amount := parameters.pop("denoise_amount", None)) is not None:
        if given.denoise is False:
            raise UsageError("--denoise-amount contradicts --no-denoise. Drop one.")
        parameters["denoise"] = amount
    return parameters


def _check_demo(given: argparse.Namespace) -> None:
    plain = vars(build_parser().parse_args(["--demo"]))
    changed = {name for name, value in vars(given).items() if value != plain[name]}
    if changed - {"output", "existing"}:
        raise UsageError(
            "--demo takes only -o and --overwrite. Drop it to enhance your own files."
        )


def _split_output(
    text: str | None, inputs: list[Path]
) -> tuple[Path | None, Path | None]:
    """Decide whether -o names a file or a folder, and return (file, folder)."""
    if text is None:
        return None, None
    output = Path(text)
    if is_folder(output):
        return None, output
    one_file = len(inputs) <= 1 and not any(map(is_folder, inputs))
    looks_like_folder = text.endswith(("/", os.sep)) or not output.suffix
    if one_file and not looks_like_folder:
        return output, None
    if os.path.lexists(output) or (formats.by_suffix(output) and not looks_like_folder):
        raise UsageError(f"-o {output} is a file's name. Give -o a folder here.")
    return None, output
