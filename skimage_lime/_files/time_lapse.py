"""Steady stills that are separate files as the frames of one clip."""

import contextlib
import copy
from collections.abc import Sequence
from pathlib import Path

from .._runners.steadying import TIME_LAPSE, Past
from .._types import Float32
from .enhancer import Enhancer
from .notes import collecting_notes, note
from .outputs import Job
from .pictures.picture import Picture
from .pictures.reading import read_picture
from .quiet import quiet_decoders
from .settings import FileOptions

# Where in a clip to look for its size and its light. In a tie the first size wins,
# since test shots and covers lie at the ends.
_PROBES = (0.5, 0.25, 0.75, 0.0, 0.9, 0.999)


class TimeLapse:
    """What is remembered of a folder's earlier stills. Show it each one in order."""

    def __init__(self, jobs: Sequence[Job], settings: FileOptions) -> None:
        self._shape, previews = _look_ahead(jobs, settings)
        # Stills of other sizes, as from a camera that was turned, share the second.
        self._pasts = [
            Past(settings.temporal_weight, TIME_LAPSE, each) for each in (previews, ())
        ]
        self._source: Path | None = None
        self._before = self._pasts

    def past_for(self, source: Path, picture: Picture) -> Past | None:
        """Return the past that a file is to join, or None if it is no still."""
        if source != self._source:  # A file that is tried again counts once.
            self._source, self._before = source, self._pasts
        self._pasts = [copy.copy(past) for past in self._before]
        if len(picture.pages) > 1:
            note("It has several pages or frames, so it is no part of the sequence.")
            return None
        page = picture.pages[0]
        shape = page.pixels.shape[:2]
        usual = self._shape = self._shape or shape
        if shape != usual:
            note(
                f"It has {shape[1]} x {shape[0]} pixels and the sequence has "
                f"{usual[1]} x {usual[0]}, so it was enhanced apart from that."
            )
        past = self._pasts[shape != usual]
        # What a truncated file lacks must not pass for a change in the scene.
        return past if page.unread is None else copy.copy(past)


def _look_ahead(
    jobs: Sequence[Job], settings: FileOptions
) -> tuple[tuple[int, ...] | None, list[Float32]]:
    """Read a few stills. Return their commonest size, and previews of those of it."""
    previews: dict[tuple[int, ...], list[Float32]] = {}
    for job in dict.fromkeys(jobs[int(place * len(jobs))] for place in _PROBES):
        # Whatever is wrong with a file is told when its turn comes.
        with quiet_decoders(), collecting_notes(), contextlib.suppress(Exception):
            page = read_picture(job.source, job.format, settings.max_pixels).pages[0]
            preview = Enhancer(page, settings, workers=1).preview()
            previews.setdefault(page.pixels.shape[:2], []).append(preview)
    return max(previews.items(), key=lambda item: len(item[1]), default=(None, []))
