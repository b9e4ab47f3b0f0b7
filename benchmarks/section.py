"""One section of `make bench`, with the kernels loaded before any clock starts."""

import importlib
import sys

from ncps_core.families import FAMILIES
from ncps_core.frontend import warm_up

warm_up(print, families=FAMILIES)
importlib.import_module(f"benchmarks.{sys.argv[1]}").main()
