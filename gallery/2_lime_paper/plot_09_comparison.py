"""
LIME beside its nine rivals
===========================

*Mirrors Figs. 9 and 10 of the LIME paper.*

The first five rivals know nothing of the light. Histogram equalisation (HE) and gamma
correction (GC) put every pixel through one curve, wherever it is, and adaptive
histogram equalisation (AHE) has a curve for each tile. The contextual and variational
method (CVC) and layered difference representation (LDR) make their one curve from the
levels that lie side by side.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime
from skimage_lime import baselines

image = lime.data.photograph("garden_7", fallback=True, max_size=640)
rows, cols = zoom = np.s_[300:396, 192:384]


def compare(methods):
    results = {"Input": image} | {name: f(image) for name, f in methods.items()}
    box = (cols.start, rows.start), cols.stop - cols.start, rows.stop - rows.start
    _, axes = plt.subplots(
        4, 3, figsize=(8, 7.4), height_ratios=[3, 2, 3, 2], layout="constrained"
    )
    pairs = zip(axes[::2].flat, axes[1::2].flat, strict=True)
    for (whole, detail), (title, result) in zip(pairs, results.items(), strict=True):
        whole.imshow(result)
        whole.add_patch(plt.Rectangle(*box, color="yellow", fill=False))
        whole.set_title(title)
        detail.imshow(result[zoom])
    plt.setp(axes, xticks=[], yticks=[])
    plt.show()


compare(
    {
        "HE": baselines.equalize_histogram,
        "AHE": baselines.equalize_adaptive,
        "GC": baselines.correct_gamma,
        "CVC": baselines.cvc_enhance,
        "LDR": baselines.ldr_enhance,
    }
)

# %%
# Under each picture is its yellow box, enlarged. AHE barely lifts the flower box. GC
# lifts it but flattens it, since its curve compresses contrast everywhere. HE spends
# its range on the darkest levels, and washes out the rest. CVC and LDR stay dim, and
# turn the fern grey: they raise the luma and leave the chroma as weak as it was.
#
# The other four estimate a map of the light, as LIME does. They are multi-scale fusion
# (MF), Dong's dehazing of the negative (DeHz), naturalness preserved enhancement (NPE),
# and simultaneous reflectance and illumination estimation (SRIE).

# sphinx_gallery_thumbnail_number = 2
compare(
    {
        "MF": baselines.mf_enhance,
        "DeHz": baselines.dong_enhance,
        "NPE": baselines.npe_enhance,
        "SRIE": baselines.srie_enhance,
        "LIME": lime.lime_enhance,
    }
)

# %%
# All five keep the colours. SRIE is the most cautious. DeHz leaves dark patches round
# bright specks. MF is brighter and clean, and NPE brighter still. LIME lifts most and
# gives the fern the most contrast, but takes the rim of the flower box to white.
