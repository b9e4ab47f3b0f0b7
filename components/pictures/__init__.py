"""Runs and studies as pictures that need no server: in a script, a notebook or a file."""
