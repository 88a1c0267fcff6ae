r"""
Lesson 3: How LIME tells texture from an edge
=============================================

We want to smooth the texture out of the first guess :math:`\hat T`, and keep the edges
of the light. The size of a step cannot tell them apart: a stripe may be as strong as
the edge of a shadow. Its direction can. In a texture the brightness goes up and down,
so the differences between neighbours cancel when they are averaged. At an edge it goes
one way only.

LIME gives each pair of neighbours a weight, which is large where that average is small
(Eq. 22):

.. math:: W_d = \frac{1}{| G_\sigma * \nabla_d \hat T | + 0.001}

Here :math:`\nabla_d` is the difference to the next pixel in the direction :math:`d`,
down or across, and :math:`G_\sigma *` is a Gaussian blur of :math:`\sigma` pixels. The
idea comes from :term:`relative total variation`, hence the name `rtv_weights`.

We start with one simulated row: a striped surface that runs out of shadow into light.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm
from scipy.ndimage import gaussian_filter1d

import skimage_lime as lime

column = np.arange(120)
light = np.where(column < 60, 0.35, 0.6)
surface = np.where((column + 1) % 4 < 2, 1.0, 0.6)
row = light * surface

differences = np.diff(row, append=row[-1])
averaged = gaussian_filter1d(differences, sigma=2)
across = 1 / (np.abs(averaged) + 0.001)

assert np.allclose(across, lime.rtv_weights([row], sigma=2)[1, 0], rtol=1e-3)
assert abs(differences[59]) < 1.1 * np.abs(differences[60:]).max()
assert across[59] < across[70:100].min() / 10

fig, (top, middle, bottom) = plt.subplots(
    3, figsize=(8, 5.5), sharex=True, layout="constrained"
)
top.plot(row, color="0.6", drawstyle="steps-mid", label="photograph")
top.plot(light, "k:", label="true light")
top.set(title="Stripes, and one edge of the light", ylabel="brightness")
top.set_ylim(top=0.75)
top.legend(loc="upper left", ncols=2)
middle.bar(column, differences, color="0.6", label="difference to next pixel")
middle.plot(averaged, color="C0", linewidth=2, label="its local average")
middle.set(title="Only the edge survives averaging", ylabel="difference")
middle.set_ylim(top=0.55)
middle.legend(loc="upper left", ncols=2)
bottom.semilogy(across, color="C2")
bottom.set(title="So the weight falls at the edge", ylabel="weight")
bottom.set(xlabel="column", xlim=(15, 105))
plt.show()

# %%
# In the middle panel the edge, at column 59, is hardly taller than the stripes to its
# right, but the blue line finds it. The weight there is less than a tenth of that in
# the stripes. A low weight will allow the map to jump.
#
# In a picture
# ------------
#
# A picture gets two planes of weights, one for each direction. Here is the smaller of
# the two at each pixel, for a simulated wall under a lamp. With ``sigma=0`` nothing is
# averaged, so only the size of a step counts (Eq. 21).

image, _, light = lime.data.scene("alley")
initial = lime.initial_illumination(image)

fig, (above, below) = plt.subplots(2, 2, figsize=(8, 5.6), layout="constrained")
above[0].imshow(image)
above[0].set_title("Input (simulated)")
shown = above[1].imshow(light, cmap="gray", vmin=0, vmax=1)
above[1].set_title("True light")
fig.colorbar(shown, ax=above, label="light", shrink=0.85)
for ax, sigma in zip(below, [0, 4], strict=True):
    weights = lime.rtv_weights(initial, sigma=sigma)
    shown = ax.imshow(weights.min(axis=0), cmap="gray", norm=LogNorm(30, 1000))
    ax.set_title(f"Weights, sigma={sigma}")
fig.colorbar(shown, ax=below, label="weight", shrink=0.85)
plt.setp([above, below], xticks=[], yticks=[])
plt.show()

# %%
# Dark means a low weight. Without averaging, the gravel and the mortar look more like
# edges than the rim of the lamp's cone does. With it, they fade and the rim remains.
# They do not vanish: :math:`\sigma` sets the size of what counts as texture, and these
# bricks are larger than that. The default is 2 pixels.
#
# Exercises
# ---------
#
# 1. Make the stripes of the row four times as wide. What happens to the weights, and
#    which ``sigma`` finds the edge again?
# 2. Make the light constant, and paint the left half of the row darker. Could any rule
#    tell this row from the first one? What will LIME do to a large dark object?
