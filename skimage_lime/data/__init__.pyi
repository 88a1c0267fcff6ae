from ._photograph import photograph
from ._underexpose import light_field, underexpose

__all__ = ["light_field", "photograph", "underexpose"]
