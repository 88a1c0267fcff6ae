from ._adaptive import equalize_adaptive
from ._bimef import bimef_enhance
from ._cvc import cvc_enhance
from ._dehaze import dehaze_inverted
from ._dong import dong_enhance
from ._gamma import correct_gamma
from ._histogram import equalize_histogram
from ._jiep import jiep_enhance
from ._ldr import ldr_enhance
from ._mf import mf_enhance
from ._msrcr import msrcr_enhance
from ._npe import npe_enhance
from ._srie import srie_enhance

__all__ = [
    "bimef_enhance",
    "correct_gamma",
    "cvc_enhance",
    "dehaze_inverted",
    "dong_enhance",
    "equalize_adaptive",
    "equalize_histogram",
    "jiep_enhance",
    "ldr_enhance",
    "mf_enhance",
    "msrcr_enhance",
    "npe_enhance",
    "srie_enhance",
]
