"""`python app.py` serves the dashboard, and so does `gunicorn app:server`."""

import sys

from _ncps_launch import prepare_server

prepare_server()

from components.command import application, main  # noqa: E402
from ncps_core import InputError  # noqa: E402

if __name__ == "__main__":
    main()
else:
    try:
        app = application()
    except InputError as error:
        sys.stderr.write(f"Error: {error}\n")
        sys.exit(4)  # gunicorn's "failed to load"; on most other codes it would try again for ever
    server = app.server
