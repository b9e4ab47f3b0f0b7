"""The Dash page: its layout, and the callbacks that fill it."""
