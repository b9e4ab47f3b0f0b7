"""The `ncps` command."""

import contextlib
import tomllib
from importlib import metadata
from typing import Any

import click

from .._errors import InputError
from .._folders import PACKAGE
from .._jobs.cluster.protocol import ClusterError
from .._jobs.settings import check_settings
from .._terminal import Command
from .converge import converge
from .measure import measure
from .options import INTERRUPTED, tell
from .simulate import simulate
from .worker import worker


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(Command, click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _BadInput(str(error)) from None
        except KeyboardInterrupt:
            tell("Interrupted.")
            raise SystemExit(INTERRUPTED) from None
        except ClusterError as error:
            raise click.ClickException(str(error)) from None


def _version() -> str:
    """A checkout is not installed, so it has only its pyproject.toml."""
    with contextlib.suppress(metadata.PackageNotFoundError):
        return metadata.version("ncps-dashboard")
    with contextlib.suppress(OSError, KeyError):
        project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text("utf-8"))["project"]
        return str(project["version"])
    return "unknown"


@click.group(
    cls=_Commands,
    commands=[simulate, measure, converge, worker],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(_version())
def main() -> None:
    """Simulate non-colliding particle systems, measure them, and see how fast schemes converge."""
    try:
        check_settings()
    except InputError as error:  # a script's own NCPS_ variable must not stop it
        click.echo(f"Warning: {error}", err=True)
