"""Read by `gunicorn app:server` in this folder."""

import sys

threads = 8  # so the timeout is not on a request, in which a family may compile
if sys.platform == "darwin":  # where it is unsafe to fork once NumPy has run
    timeout = 600
else:
    preload_app = True  # so the kernels are compiled or loaded once, for all workers
