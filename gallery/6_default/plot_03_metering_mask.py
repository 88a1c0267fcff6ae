"""
Choose what to expose for, with a mask
======================================

`auto_enhance` measures the brightness of the whole picture, which is called
:term:`metering`. It cannot know which part matters to you. A ``mask`` tells it, as a
camera's spot meter does: only the pixels where it is True are measured. The whole
picture is still enhanced, so a rough rectangle will do and leaves no outline.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

portrait = lime.data.scene("portrait").dark
launch = lime.data.scene("launch").dark[:, 107:534]
cases = [
    (portrait, "the face", np.s_[70:170, 180:270]),
    (launch, "the rocket", np.s_[200:390, 203:227]),
]

means = []
fig, axes = plt.subplots(2, 3, figsize=(8, 5.9), layout="constrained")
for row, (image, subject, region) in zip(axes, cases, strict=True):
    mask = np.zeros(image.shape[:2], bool)
    mask[region] = True
    panels = {
        "Input (simulated)": image / 255,
        "No mask": lime.auto_enhance(image),
        f"Exposed for {subject}": lime.auto_enhance(image, mask=mask),
    }
    for ax, (title, panel) in zip(row, panels.items(), strict=True):
        ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
        ax.set_title(title)
        ax.set_axis_off()
    row[0].contour(mask, [0.5], colors="yellow", linewidths=1)
    means.append([panel.mean() for panel in panels.values()])
plt.show()

(_, whole, for_face), (_, night, for_rocket) = means
assert for_face > whole + 0.03
assert for_rocket < night - 0.03

# %%
# The masks are outlined in yellow. Exposed for the face, the portrait gets brighter, at
# the cost of the sunlit wall. The floodlit rocket is bright enough already, so a mask
# on it keeps the night dark. Like any spot meter, this takes a black subject for a grey
# one in poor light, and over-exposes the rest. For such a subject, use ``shadows``.
#
# What is never metered
# ---------------------
#
# Transparent pixels, the masked pixels of a NumPy masked array, and a flat border or
# caption strip are always left out. So a white frame hardly changes the picture inside:

dark = lime.data.scene("cat").dark
framed = np.pad(dark, [(40, 40), (40, 40), (0, 0)], constant_values=255)
alone = lime.auto_enhance(dark).mean()
in_frame = lime.auto_enhance(framed)[40:-40, 40:-40].mean()
print(f"Mean brightness alone: {alone:.2f}, and in a frame: {in_frame:.2f}")
assert abs(alone - in_frame) < 0.03
