"""The `ncps` command."""

from typing import Any

import click

from .._errors import InputError
from .._jobs.cluster.protocol import ClusterError
from .._jobs.settings import check_settings
from .._terminal import Command
from .converge import converge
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


@click.group(
    cls=_Commands,
    commands=[simulate, converge, worker],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="ncps-dashboard")
def main() -> None:
    """Simulate non-colliding particle systems, and measure how fast schemes converge."""
    try:
        check_settings()
    except InputError as error:  # a script's own NCPS_ variable must not stop it
        click.echo(f"Warning: {error}", err=True)
