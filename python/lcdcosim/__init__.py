"""Golden models of five LCD column drivers, and of any that a description defines.

`Panel` is one chip or a row of them. `lcdcosim.cocotb.Monitor` attaches one to a design's pins.
"""

from ._native import (
    CHIPS,
    UNKNOWN_COLOUR,
    Error,
    Gamma,
    Input,
    Output,
    Panel,
    Picture,
    Rule,
    Spec,
    Violation,
    __version__,
)

__all__ = [
    "CHIPS",
    "UNKNOWN_COLOUR",
    "Error",
    "Gamma",
    "Input",
    "Output",
    "Panel",
    "Picture",
    "Rule",
    "Spec",
    "Violation",
    "__version__",
]
