"""`ncps worker`."""

import click

from .._errors import InputError
from .._jobs.cluster import redis_url
from .._jobs.threads import thread_count
from .._run.warm_up import warm_up
from .options import tell


@click.command()
@click.option("--processes", type=click.IntRange(1, 1024), help="By default, one a processor.")
def worker(processes: int | None) -> None:
    """Compute batches for other machines, as a Celery worker on NCPS_REDIS_URL."""
    url = redis_url()
    if url is None:
        raise InputError("NCPS_REDIS_URL", "Set NCPS_REDIS_URL, as in redis://host:6379/0.")
    from .._jobs.cluster.worker import serve

    warm_up(tell)
    serve(url, thread_count(processes))
