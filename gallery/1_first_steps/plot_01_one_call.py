"""
Brighten a photograph in one call
=================================

`auto_enhance` takes an image as a NumPy array and returns a brighter one. It chooses
the exposure from the picture, and removes the noise that brightening would bring up.
`lime_enhance` is the LIME paper's method as published, and gives the before and after
of its Fig. 1.
"""

import matplotlib.pyplot as plt

import skimage_lime as lime

# Or your own: image = skimage.io.imread("photo.jpg")
image = lime.data.photograph("prudential", fallback=True)
enhanced = lime.auto_enhance(image)

panels = {
    "Photograph": image,
    "auto_enhance": enhanced,
    "lime_enhance": lime.lime_enhance(image),
}
fig, axes = plt.subplots(1, 3, figsize=(8, 3), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# In the middle the brickwork comes out of the dark, the lit windows keep their colour,
# and it is still night. LIME goes on until it is day. Both results are floats from 0 to
# 1, as in scikit-image; pass ``dtype="uint8"`` to get an array that is ready to save.
#
# If `auto_enhance` does too little or too much for your taste, ``strength`` scales its
# correction.

panels = {
    f"strength={strength}": lime.auto_enhance(image, strength=strength)
    for strength in [0.5, 1, 1.5, 2]
}
fig, axes = plt.subplots(1, 4, figsize=(8, 2.3), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()
