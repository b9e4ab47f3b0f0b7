"""In a checkout, this stands in for the package that the wheel makes of components/."""

from components import create_app, plot, save, show

__all__ = ["create_app", "plot", "save", "show"]
