"""The measures by which the LIME and PBS papers compare methods.

For PSNR and SSIM against a well-lit reference, see `skimage.metrics`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
