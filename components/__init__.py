"""The dashboard. `create_app` is its only public name; the modules below it are private."""

from .application import create_app

__all__ = ["create_app"]
