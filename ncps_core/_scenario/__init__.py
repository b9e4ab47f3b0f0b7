"""A model and a run as text fields, and those fields as links, files and Python."""
