"""The smallest gap over time. assets/panels/min-gap.js draws it."""

from ..elements import plot
from .declaration import Panel

PANEL = Panel(
    "min-gap",
    "Minimum gap",
    "minimum-gap",
    [plot("min-gap", "The smallest gap over time")],
    share=2,
    on_projector=True,
)
