"""The published baselines against their references, and their time against LIME's."""

from skimage_lime import lime_enhance
from tests.baselines import references
from tests.measures import lol_scores, read_folder

from .tools import at_least, at_most, mean_seconds

# These take a pass for each row, or many rounds.
SLOW = "jiep", "npe", "srie"


def measure(data_dir):
    yield from times(data_dir)
    for name, enhance in references.RIVALS.items():
        worst = min(references.agreement(data_dir, name))
        label = f"{name}, least dB from a reference (100 is identical)"
        yield at_least(label, worst, references.MIN_AGREEMENT[name])
        if published := references.PUBLISHED_LOL.get(name):
            gap = abs(lol_scores(data_dir, enhance)[0] - published[0])
            label = f"{name}, dB from its published PSNR on LOL"
            yield at_most(label, gap, references.LOL_TOLERANCE, "{:.3f}")


def times(data_dir):
    lows = read_folder(data_dir / "lol/eval15/low")
    for name, enhance in references.RIVALS.items():
        lime, own = (mean_seconds(each, lows) for each in (lime_enhance, enhance))
        label = f"{name}, time over LIME's at 600 x 400 ({1000 * own:.0f} ms)"
        yield at_most(label, own / lime, 60 if name in SLOW else 20)
