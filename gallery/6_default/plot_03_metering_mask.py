"""
Choose what to expose for, with a mask
======================================

`auto_enhance` measures the light of the whole picture, and cannot know which part
matters to you. A ``mask`` tells it, as a camera's spot meter does: only the pixels
where it is True are measured. The whole picture is still enhanced, so a rough rectangle
will do and leaves no outline. The papers have no figure for this.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.data import camera

import skimage_lime as lime

portrait = lime.data.photograph("portrait", fallback=True, max_size=512)
cases = {
    "the coat": (camera(), np.s_[230:420, 20:130]),
    "the face": (portrait, np.s_[110:220, 225:310]),
}

fig, axes = plt.subplots(2, 3, figsize=(8, 5.9), layout="constrained")
for row, (name, (image, region)) in zip(axes, cases.items(), strict=True):
    mask = np.zeros(image.shape[:2], bool)
    mask[region] = True
    panels = {
        "Input, and the mask": image / 255,
        "No mask": lime.auto_enhance(image),
        f"Exposed for {name}": lime.auto_enhance(image, mask=mask),
    }
    for ax, (title, panel) in zip(row, panels.items(), strict=True):
        ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
        ax.set_title(title)
        ax.set_axis_off()
    row[0].contour(mask, [0.5], colors="yellow")
plt.show()

# %%
# The first picture is well exposed as a whole, so it is left alone until the mask asks
# for the folds of the coat. Like any spot meter, that takes black cloth for grey cloth
# in poor light, so lower ``strength`` if it is too much. The second picture is dark on
# purpose, and a mask on the face keeps its mood.
#
# What never counts
# -----------------
#
# Transparent pixels, the masked pixels of a NumPy masked array, and a flat border or
# caption strip are left out without being asked. So a white frame hardly changes the
# picture inside it:

dark = camera() // 6
framed = np.pad(dark, 40, constant_values=255)
print(f"Mean alone:      {lime.auto_enhance(dark).mean():.2f}")
print(f"Mean in a frame: {lime.auto_enhance(framed)[40:-40, 40:-40].mean():.2f}")
