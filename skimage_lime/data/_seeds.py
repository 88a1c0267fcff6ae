"""The source of randomness for simulated pictures."""

import numpy as np

Seed = int | np.random.Generator | None


def as_generator(rng: Seed) -> np.random.Generator:
    """Return a generator, or say what a seed may be."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise ValueError(
            "`rng` must be an integer of at least 0, a numpy.random.Generator or "
            f"None, not {rng!r}."
        ) from error
