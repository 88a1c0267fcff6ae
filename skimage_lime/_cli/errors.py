"""The library's messages in the command's words."""

import re

from .._files import errors
from .options import build_parser, option_name

# The library writes `max_size`, `max_size=400` or `overwrite=True`.
_KEYWORD = re.compile(r"(?<!\S)`([a-z_]+)(?:=True|=([^`\s]+))?`")


def explain(error: BaseException) -> str:
    """Give the cause of an error as a sentence that names options."""
    if isinstance(error, MemoryError):
        return (
            "Out of memory. Try --jobs 1, or solve at a smaller size with "
            "--method lime --max-size 2000."
        )
    return with_options(errors.explain(error))


def with_options(message: str) -> str:
    """Spell the keywords in a message of the library as options."""

    def spell(match: re.Match[str]) -> str:
        # Backticks around any other word are part of a file's name.
        if match[1] not in {"target", *vars(build_parser().parse_args([]))}:
            return match[0]
        return " ".join(filter(None, [option_name(match[1]), match[2]]))

    return _KEYWORD.sub(spell, message)
