"""`ncps worker`."""

import click

from .._errors import InputError
from .._jobs.cluster import redis_url
from .._jobs.cluster.address import read_address
from .._jobs.settings import setting
from .._run.threads import thread_count


@click.command()
@click.option("--processes", type=click.IntRange(1, 1024), help="By default, one a processor.")
def worker(processes: int | None) -> None:
    """Compute batches for other machines, as a Celery worker on NCPS_REDIS_URL."""
    url = redis_url()
    if url is None:
        raise InputError("NCPS_REDIS_URL", "Set NCPS_REDIS_URL, as in redis://host:6379/0.")
    from .._jobs.cluster.pool import serve

    serve(read_address(url), thread_count(processes), setting("NCPS_MAX_WAIT_SECONDS"))
