"""Plotly figures as plain dictionaries, which tests can read without a browser."""
