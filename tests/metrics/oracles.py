"""Published figures, and a definition to be followed to the letter."""

import numpy as np

# By the authors' MATLAB code, as listed by chaofengc/IQA-PyTorch.
MATLAB_NIQE = {"I04.bmp": 3.6549, "I06.bmp": 3.2355, "I08.bmp": 3.1840}
# The inputs' row of Table 1 in the PBS paper.
MEF_ENTROPY = 6.07
MEF_NIQE = 4.27


def all_pairs_loe(image, reference):
    """Eq. 25 of the LIME paper."""
    ours, theirs = (np.atleast_3d(x).max(axis=2).ravel() for x in (image, reference))
    differs = (ours[:, None] >= ours) ^ (theirs[:, None] >= theirs)
    return differs.sum() / ours.size
