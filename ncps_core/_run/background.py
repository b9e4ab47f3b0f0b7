"""Compiling behind a server's back, so that it can answer at once."""

import subprocess
import sys

from .._folders import PACKAGE
from .._kernels.driver import advance
from .._kernels.runtime.disk_cache import KERNEL_FOLDER
from .._model.system import coefficients
from .._scenario.scenario import Scenario
from .._stepping.layout import line_kernel
from ..families._family import dynamics_of
from ..schemes import SCHEMES
from ..schemes._lookup import IMPLICIT, REFERENCE_SCHEME
from ..schemes._scheme import method_of

_PROGRAM = """
import os, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
sys.path.insert(0, sys.argv[1])
from ncps_core import families, frontend
frontend.warm_up(len, ["semi-discrete", "tamed-euler"])
frontend.warm_up(len, families=families.FAMILIES)
"""
_children: list[subprocess.Popen[bytes]] = []


def compile_in_background() -> None:
    """Start compiling what the default page needs, and then the rest. Returns at once."""
    if not _children:
        command = [sys.executable, "-c", _PROGRAM, str(PACKAGE.parent)]
        _children.append(subprocess.Popen(command, stdin=subprocess.PIPE))


def compile_progress(scenario: Scenario) -> float | None:
    """A rough share of the compiling that `scenario` waits for, or None if it need not wait."""
    model = coefficients(scenario.system)
    schemes = [IMPLICIT, REFERENCE_SCHEME, *(SCHEMES[name] for name in scenario.schemes)]
    kernels = [advance, line_kernel(model), dynamics_of(model.family).kernel]
    done = [
        any(KERNEL_FOLDER.glob("{}/{}.*.sha256".format(*kernel.__module__.rsplit(".", 1))))
        for kernel in [*kernels, *(method_of(scheme).step for scheme in schemes)]
    ]
    is_compiling = any(child.poll() is None for child in _children)
    return sum(done) / len(done) if is_compiling and not all(done) else None
