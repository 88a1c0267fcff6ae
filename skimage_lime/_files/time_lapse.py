"""Steady stills that are separate files as the frames of one clip."""

import contextlib
import copy
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from .._runners.steadying import TIME_LAPSE, Past
from .notes import collecting_notes, note
from .outputs import Job
from .pictures.picture import Picture
from .pictures.reading import read_picture
from .quiet import quiet_decoders
from .settings import FileOptions

# Where in a clip to look for its size. Test shots and covers lie at the ends.
_PROBES = (0.5, 0.25, 0.75, 0.0, 0.999)


class TimeLapse:
    """What is remembered of a folder's earlier stills. Show it each one in order."""

    def __init__(self, jobs: Sequence[Job], settings: FileOptions) -> None:
        self._shape = _find_usual_shape(jobs, settings.max_pixels)
        # Stills of other sizes, as from a camera that was turned, share the second.
        self._pasts = [Past(settings.temporal_weight, TIME_LAPSE) for _ in range(2)]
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


def _find_usual_shape(jobs: Sequence[Job], max_pixels: int) -> tuple[int, ...] | None:
    """Read a few stills until two agree, so that an odd one cannot set the size."""
    counts: Counter[tuple[int, ...]] = Counter()
    for job in dict.fromkeys(jobs[int(place * len(jobs))] for place in _PROBES):
        # Whatever is wrong with a file is told when its turn comes.
        with quiet_decoders(), collecting_notes(), contextlib.suppress(Exception):
            picture = read_picture(job.source, job.format, max_pixels)
            counts[picture.pages[0].pixels.shape[:2]] += 1
        if 2 in counts.values():
            break
    return max(counts, key=counts.__getitem__, default=None)
