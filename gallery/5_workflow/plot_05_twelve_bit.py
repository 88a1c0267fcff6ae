"""
Tell the functions where white is in 12-bit data
================================================

Scientific cameras often put 12 bits in a 16-bit array. Its type says that white is
65535, but the sensor saturates at 4095. The functions never guess white from the
values, since a dark picture may have none: pass ``data_range``.

Here a grey microscope image is given simulated vignetting, which darkens its corners.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import color, data

import skimage_lime as lime

specimen = color.rgb2gray(data.immunohistochemistry())
rows, cols = np.indices(specimen.shape)
vignette = 0.02 + 0.6 * np.exp(-((np.hypot(rows - 256, cols - 256) / 150) ** 2))
exposure = lime.data.underexpose(specimen, vignette, shot_noise=0.003)
raw = np.rint(4095 * exposure).astype(np.uint16)

enhanced = lime.lime_enhance(raw, data_range=4095, dtype=np.uint16)
print(f"Input: {raw.dtype}, up to {raw.max()}")
print(f"Result: {enhanced.dtype}, up to {enhanced.max()}")

# %%
# A result has white at its own type's maximum, whatever the input had.

panels = {
    "Input (simulated)": raw / 4095,
    "Without data_range": lime.lime_enhance(raw),
    "With data_range=4095": enhanced / 65535,
}
fig, axes = plt.subplots(1, 3, figsize=(8, 3), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

taken, without, with_range = (
    panel[206:306, 206:306].mean() / panel[:100, :100].mean()  # Centre over corner.
    for panel in panels.values()
)
assert taken > without > 2 * with_range

# %%
# Without ``data_range``, the image seems 16 times darker than it is. The changes in its
# light are then so small that LIME smooths much of them out of the map, and so they
# stay in the result. With it, less than half as much of the vignetting is left.
#
# Enhancement is for looking and for detection. It changes the ratios between distant
# pixels, so measure intensities on the original.
