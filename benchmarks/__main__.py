"""`make bench`. Each section runs in a process of its own, and prints Markdown tables."""

import os
import subprocess
import sys

import click

from .measure import hardware

SECTIONS = (
    "speed",
    "large_d",
    "families",
    "release",
    "accuracy",
    "check",
    "coverage",
    "means",
    "mean_coverage",
    "kernels",
    "scaling",
    "compiling",
    "startup",
    "page",
    "cluster",
)


@click.command()
@click.argument("sections", nargs=-1, type=click.Choice(SECTIONS))
def main(sections: tuple[str, ...]) -> None:
    """Run these sections, or all. `speed` and `accuracy` redraw the plots in docs/images."""
    print(hardware(), flush=True)
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    for section in sections or SECTIONS:
        command = [sys.executable, "-m", "benchmarks.section", section]
        subprocess.run(command, check=True, env=environment)


main()
