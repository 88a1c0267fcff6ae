from . import metrics
from ._conventions.iteration import ConvergenceWarning, SolverState

__version__: str
__all__ = [
    "ConvergenceWarning",
    "SolverState",
    "metrics",
]
