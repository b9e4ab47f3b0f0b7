"""The dashboard, and its pictures. The names here are public; the modules below are private."""

from .application import create_app
from .notebook import show
from .pictures.plot import plot, save

__all__ = ["create_app", "plot", "save", "show"]
