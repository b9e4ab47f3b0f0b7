"""The Flask routes, which the browser calls without Dash."""
