"""
How LIME tells texture from an edge
===================================

Size cannot tell a change of light from a change of surface: a stripe may be as strong
as the edge of a shadow. Direction can. In a texture the brightness goes up and down,
so its differences cancel when they are averaged. At an edge it goes one way only.

This lesson draws Eq. 22 of the LIME paper, which has no figure of its own there, for
one simulated row of pixels: a striped surface that runs out of shadow into light.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.ndimage import gaussian_filter1d

import skimage_lime as lime

column = np.arange(120)
light = np.where(column < 60, 0.35, 0.6)
surface = np.where((column + 1) % 4 < 2, 1.0, 0.6)
row = light * surface

differences = np.diff(row)
averaged = gaussian_filter1d(differences, sigma=2)
weights = lime.rtv_weights([row], sigma=2)
(refined,) = lime.refine_illumination([row], weights)

fig, (top, middle, bottom) = plt.subplots(
    3, figsize=(8, 6), sharex=True, layout="constrained"
)
top.plot(row, color="0.6", drawstyle="steps-mid", label="photograph")
top.plot(light, "k:", label="true light")
top.plot(refined, color="C1", linewidth=2, label="refined map")
top.set(title="The map keeps the edge and drops the stripes", ylabel="brightness")
top.set_ylim(top=0.75)
top.legend(loc="upper left", ncols=3)
middle.bar(column[:-1], differences, color="0.6", label="difference to next pixel")
middle.plot(averaged, color="C0", linewidth=2, label="its local average")
middle.set(title="Only the edge survives averaging", ylabel="difference")
middle.set_ylim(top=0.45)
middle.legend(loc="upper left", ncols=2)
bottom.semilogy(weights[1, 0, :-1], color="C2")
bottom.set(title="Weight = 1 / (|average| + 0.001)", ylabel="weight")
bottom.set(xlabel="column", xlim=(15, 105))
plt.show()

# %%
# In the middle panel the edge, at column 59, is no taller than the stripes to its
# right, but the blue line finds it. The weight falls there, and that is where the
# refined map is allowed to jump.
#
# The map runs through the middle of the stripes, below the true light. LIME cannot
# tell a grey wall in bright light from a white wall in dim light, and assumes the
# second. This is why it brightens dark *objects* as well as dark *places*.
