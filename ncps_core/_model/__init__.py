"""The model, and what theory says of it."""
