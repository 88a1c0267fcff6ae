"""The command's options, and its help."""

import argparse
import math
from collections.abc import Callable
from typing import NoReturn

from .. import __version__
from .._files import formats
from .._files.settings import MAX_PIXELS
from .._methods.names import DEFAULT_METHOD
from .console import PROGRAM

# What the names of a picture's result, map and comparison end in.
RESULT_TAG = "_enhanced"
MAP_TAG = "_map"
COMPARISON_TAG = "_compare"
METHOD_KEYWORDS = {
    "auto": (
        *("strength", "stops", "shadows", "white_balance", "saturation"),
        *("denoise", "denoise_amount", "highlights", "meter"),
    ),
    "lime": ("alpha", "sigma", "gamma", "solver", "max_size", "denoise"),
    "pbs": (
        *("alpha", "sigma", "gamma", "max_size", "denoise"),
        *("per_channel", "keep_color", "keep_detail"),
    ),
}

_EXAMPLES = f"""\
examples:
  {PROGRAM} photo.jpg                  writes photo{RESULT_TAG}.jpg
  {PROGRAM} photo.heic -o bright.jpg   the suffix chooses the format
  {PROGRAM} photo.jpg --method lime --gamma 0.6 --denoise --compare
  {PROGRAM} holiday -r -o bright --skip-existing
  {PROGRAM} night.mp4                  keeps timing, rotation and sound
  {PROGRAM} lapse -o out --sequence    a time-lapse, without flicker
  {PROGRAM} --demo                     needs no picture of your own

The exit status is 0 if all went well, 1 if a file failed, 2 for a wrong option."""


class UsageError(Exception):
    """The command line is wrong, and nothing was done."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        remedy = f"See {PROGRAM} --help."
        if message.startswith(("unrecognized", "argument -h", "argument -r")):
            remedy += " Write a name that starts with a dash as ./-name."
        raise UsageError(f"{message}. {remedy}")


def option_name(keyword: str) -> str:
    """Spell a keyword of the library as an option of the command."""
    return "-o" if keyword == "target" else "--" + keyword.replace("_", "-")


def build_parser() -> argparse.ArgumentParser:
    """Describe the options. Those of the methods default to None, for "not given"."""
    parser = _Parser(
        prog=PROGRAM,
        usage="%(prog)s INPUT... [-o OUTPUT] [options]",
        description="Brighten dark photographs and videos.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "inputs",
        nargs="*",
        type=_name,
        metavar="INPUT",
        help="pictures, videos or folders",
    )
    parser.add_argument(
        "--version", action="version", version=f"{PROGRAM} {__version__}"
    )
    parser.add_argument(
        "--demo",
        action="store_true",
        help="draw a very dark sample picture before and after",
    )
    _add_file_options(parser)
    _add_method_options(parser)
    _add_batch_options(parser)
    return parser


def _add_file_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("files")
    add = group.add_argument
    add(
        "-o",
        "--output",
        type=_name,
        help=f"a file, or a folder (default: NAME{RESULT_TAG} beside each input)",
    )
    add("-r", "--recursive", action="store_true", help="enter subfolders too")
    add(
        "--format",
        type=lambda text: text.lower().removeprefix("."),
        choices=[suffix[1:] for kind in formats.PICTURES for suffix in kind.suffixes],
        metavar="FORMAT",
        help="write pictures as jpg, png, tif, webp, avif, heic, bmp or gif "
        "(default: as the input, or else png, and tif for RAW)",
    )
    add(
        "--quality",
        type=_whole_number(high=100),
        metavar="1-100",
        help="of JPEG, WebP, AVIF and HEIC results (default: high)",
    )
    add("--save-map", action="store_true", help="save each picture's illumination map")
    add("--compare", action="store_true", help="save before and after, side by side")
    add(
        "--data-range",
        type=_number(zero=False),
        metavar="WHITE",
        help="the value of white, such as 4095 for 12-bit data in a 16-bit file",
    )
    add(
        "--black-level",
        type=_number(),
        default=0.0,
        metavar="BLACK",
        help="the value of black, if the camera adds an offset (default: 0)",
    )
    add(
        "--max-pixels",
        type=_whole_number(),
        default=MAX_PIXELS,
        metavar="N",
        help="refuse larger pictures before decoding them "
        f"(default: {MAX_PIXELS // 10**6}e6)",
    )
    existing = group.add_mutually_exclusive_group()
    for option, choice, text in [
        ("--overwrite", "overwrite", "replace existing outputs, but never an input"),
        ("--skip-existing", "skip", "leave existing outputs, to resume a batch"),
    ]:
        existing.add_argument(
            option, dest="existing", action="store_const", const=choice, help=text
        )


def _add_method_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("method").add_argument
    switch = argparse.BooleanOptionalAction
    add(
        "--method",
        choices=list(METHOD_KEYWORDS),
        default=DEFAULT_METHOD,
        help="auto needs no tuning; lime and pbs follow their papers "
        "(default: %(default)s)",
    )
    add(
        "--denoise",
        action=switch,
        help="remove the noise that brightening reveals (default: auto decides for "
        "itself; lime and pbs do not)",
    )
    add(
        "--denoise-amount",
        type=_number(high=2),
        metavar="0-2",
        help="auto: denoise for this multiple of the measured noise",
    )
    for option, high, text in [
        ("--strength", 2, "scales the whole correction (default: 1)"),
        ("--stops", 10, "the exposure that everything gets (default: chosen)"),
        ("--shadows", 1, "the lift of what is still dark (default: chosen)"),
        ("--white-balance", 1, "the share of a cast to remove (default: chosen)"),
        ("--saturation", 2, "multiplies the colour (default: chosen)"),
    ]:
        add(option, type=_number(high=high), metavar=f"0-{high}", help=f"auto: {text}")
    add(
        "--meter",
        type=_box,
        metavar="LEFT,TOP,WIDTH,HEIGHT",
        help="auto: expose for this box, in the pixels of the upright picture",
    )
    add(
        "--highlights",
        action="store_const",
        const=True,
        help="auto: also darken the parts that are over-exposed",
    )
    add("--gamma", type=_number(), help="lime, pbs: larger is brighter")
    add("--alpha", type=_number(), help="lime, pbs: the smoothness of the map")
    add("--sigma", type=_number(), help="lime, pbs: the size of texture, in pixels")
    add(
        "--max-size",
        type=_whole_number(),
        metavar="PIXELS",
        help="lime, pbs: solve with the longer side shrunk to this; the result keeps "
        "its size",
    )
    add("--solver", choices=["fast", "exact", "alm"], help="lime: the solver")
    add(
        "--per-channel",
        action="store_const",
        const=True,
        help="pbs: a map for each colour, which also removes a cast",
    )
    add("--keep-color", action=switch, help="pbs: clip no colour")
    add("--keep-detail", action=switch, help="pbs: weaken no edge")
    add(
        "--sequence",
        action="store_true",
        help="steady the stills of each folder as one clip, such as a time-lapse",
    )
    add(
        "--temporal-weight",
        type=_number(),
        metavar="WEIGHT",
        help="videos, sequences: how steady the map is (default: adapts to motion)",
    )


def _add_batch_options(parser: argparse.ArgumentParser) -> None:
    add = (
        parser.add_argument_group("batches").add_mutually_exclusive_group().add_argument
    )
    add(
        "-j",
        "--jobs",
        type=_whole_number(),
        metavar="N",
        help="files to work on at once (default: one for each core, up to 8)",
    )
    add(
        "--scheduler",
        type=_name,
        metavar="ADDRESS",
        help="run on the dask.distributed cluster at this address, whose workers see "
        "the same files",
    )


def _name(text: str) -> str:
    if text in ("", "-"):
        raise argparse.ArgumentTypeError(f"needs a name, not {text!r}")
    return text


def _to_float(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _number(*, zero: bool = True, high: float = math.inf) -> Callable[[str], float]:
    def convert(text: str) -> float:
        value = _to_float(text)
        if (0 < value < math.inf and value <= high) or (zero and value == 0):
            return value
        allowed = "of at least 0" if zero else "above 0"
        allowed = allowed if high == math.inf else f"from 0 to {high}"
        raise argparse.ArgumentTypeError(f"needs a number {allowed}, not {text!r}")

    return convert


def _box(text: str) -> tuple[int, ...]:
    parts = [_to_float(part) for part in text.split(",")]
    whole = all(part >= 0 and part.is_integer() for part in parts)
    if whole and len(parts) == 4 and min(parts[2:]) > 0:
        return tuple(map(int, parts))
    raise argparse.ArgumentTypeError(
        "needs LEFT,TOP,WIDTH,HEIGHT in whole pixels, such as 400,200,300,300, with a "
        f"width and a height above 0, not {text!r}"
    )


def _whole_number(*, high: float = math.inf) -> Callable[[str], int]:
    def convert(text: str) -> int:
        value = _to_float(text)
        if 1 <= value <= high and value.is_integer():
            return int(value)
        allowed = "of at least 1" if high == math.inf else f"from 1 to {high}"
        raise argparse.ArgumentTypeError(
            f"needs a whole number {allowed}, not {text!r}"
        )

    return convert
