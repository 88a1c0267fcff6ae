"""
Lesson 1: Brighten a photograph in one call
===========================================

`auto_enhance` takes an image as a NumPy array and returns a brighter one. It chooses
the exposure from the picture, and removes the noise that brightening would bring up.

The darkness here is simulated: `data.scene` lights a photograph of a garage with two
weak lamps, and adds a camera's noise. Later lessons use such scenes to compare an
estimate with the truth.
"""

import matplotlib.pyplot as plt

import skimage_lime as lime

# Or your own: image = skimage.io.imread("photo.jpg")
image = lime.data.scene("garage").dark
enhanced = lime.auto_enhance(image)


def show(panels, height):
    _, axes = plt.subplots(1, len(panels), figsize=(8, height), layout="constrained")
    for ax, (title, panel) in zip(axes, panels.items(), strict=True):
        ax.imshow(panel)
        ax.set_title(title)
        ax.set_axis_off()
    plt.show()


show({"Input (simulated darkness)": image, "auto_enhance": enhanced}, height=3.1)

# %%
# The shelves and the rear wheel come out of the dark, and the motorcycle still casts
# its shadow. The result holds floats from 0 to 1, as in scikit-image. Pass
# ``dtype="uint8"`` to get an array that is ready to save.
#
# If `auto_enhance` does too little or too much for your taste, ``strength`` scales its
# correction.

panels = {"Input": image}
for strength in [0.5, 1.5]:
    panels[f"strength={strength}"] = lime.auto_enhance(image, strength=strength)
show(panels, height=2.1)

weak, strong = panels["strength=0.5"], panels["strength=1.5"]
assert image.mean() / 255 < weak.mean() < enhanced.mean() < strong.mean()

# %%
# A real photograph
# -----------------
#
# A phone adds its own denoising and JPEG compression, which the simulation lacks. So
# we also try a garden at night, if it can be downloaded.

try:
    photograph = lime.data.photograph("garden_7", max_size=800)
except (OSError, ImportError):
    print("The real photograph could not be downloaded, so its figure is left out.")
else:
    result = lime.auto_enhance(photograph)
    show({"As taken": photograph, "auto_enhance": result}, height=3.4)

# %%
# Exercises
# ---------
#
# 1. Pass ``denoise=False``, and enlarge the floor under the motorcycle. Where in the
#    picture is the noise worst, and why there?
# 2. Try the obvious method, ``np.clip(image / 255 * gain, 0, 1)``. Is there a gain that
#    shows the far corners and does not turn the bench white?
