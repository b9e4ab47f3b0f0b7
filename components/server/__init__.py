"""The server: one concern a file."""
