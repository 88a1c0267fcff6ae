"""PBS's step: a map under constraints, solved small and upheld at full size."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._compute.gaussian import gaussian_taps
from .._compute.threads import for_bands
from .._shared.planes import Image
from .._types import Bool, Float32
from .solvers import pbs
from .solvers.pbs_detail import LEVELLING_SWEEPS, level_flats

# How many pixels around each one `Constraints.restore` looks at.
REACH = LEVELLING_SWEEPS
FAR = np.float32(2)


class Constraints(NamedTuple):
    """The checked parameters of `pbs_illumination`."""

    alpha: float
    sigma: float
    gamma: float
    keep_color: bool
    keep_detail: bool

    def iterate(
        self,
        guide: Image,
        fidelity: Float32 | None,
        last: tuple[Float32, float] | None,
        workers: int,
    ) -> Iterator[tuple[Float32, float]]:
        """Start the solver. `last` is the frame before's map, and its weight."""
        brightest = guide.read_brightest()
        log_target, mass = pbs.to_log(brightest), 1.0
        if last is not None:  # Eq. 16
            last_map, weight = last
            mass += weight
            log_target += (pbs.to_log(last_map) - log_target) * (weight / mass)
        masses = mass if fidelity is None else mass * fidelity
        problem = pbs.Problem(
            brightest, log_target, masses, self.alpha, gaussian_taps(self.sigma),
            self.gamma, self.keep_color, self.keep_detail,
        )  # fmt: skip
        return pbs.iterate_pbs(problem, workers)

    def restore(
        self, light: Float32, guide: Image, visible: Bool | None, workers: int
    ) -> Float32:
        """Mend an enlarged map for the highlights and flats that shrinking lost."""
        mended, guide = np.empty_like(light), guide.blank_masked()

        def mend(rows: slice) -> None:
            top = max(rows.start - REACH, 0)
            around = slice(top, rows.stop + REACH)
            band, brightest = light[around], guide.read_brightest(around)
            if self.keep_detail:
                # Out of range, a hidden pixel is level with no visible one.
                seen = (
                    brightest if visible is None else brightest + FAR * ~visible[around]
                )
                band = level_flats(band, seen)
            if self.keep_color:
                band = np.maximum(band, pbs.color_bound(brightest, self.gamma))
            np.clip(band[rows.start - top : rows.stop - top], 0, 1, out=mended[rows])

        for_bands(mend, light.shape, workers)
        return mended
