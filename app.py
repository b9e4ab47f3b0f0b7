"""`python app.py` serves the dashboard, and so does `gunicorn app:server`."""

import sys

from components.command import application, main
from ncps_core import InputError

if __name__ == "__main__":
    main()
else:
    try:
        app = application()
    except InputError as error:
        sys.stderr.write(f"Error: {error}\n")
        sys.exit(4)  # gunicorn's "failed to load"; on most other codes it would try again for ever
    server = app.server
