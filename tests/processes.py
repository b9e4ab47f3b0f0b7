"""Real servers, workers and Redis on loopback. Only processes started here are ever signalled."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import quote

import psutil
import redis
import requests

from ncps_core.frontend import cache_folder

ROOT = Path(__file__).parent.parent
ASKS_AGAIN = {"Prefer": "respond-async"}
KERNELS = cache_folder() / "kernels"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=180, pause=0.05):
    """The limit only keeps a broken build from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
    return result


def fresh_cache(folder):
    """An empty cache, but for the compiled kernels."""
    folder.mkdir(exist_ok=True)
    KERNELS.mkdir(parents=True, exist_ok=True)
    (folder / "kernels").symlink_to(KERNELS)
    return folder


class Process:
    def __init__(self, command, log, cwd=ROOT, **environment):
        self.command, self.log_path, self.cwd = list(map(str, command)), log, cwd
        self.environment = {**os.environ, **{k: str(v) for k, v in environment.items()}}

    @property
    def log(self):
        return self.log_path.read_text("utf-8", "replace")

    def is_ready(self):
        return True

    def _launch(self):
        with self.log_path.open("a") as log:
            self.process = subprocess.Popen(
                self.command,
                cwd=self.cwd,
                env=self.environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def run(self):
        """The exit code of a command that should end by itself."""
        self._launch()
        try:
            return self.process.wait(180)
        finally:
            self.kill()

    def start(self):
        self._launch()
        wait_until(lambda: self.process.poll() is not None or self.is_ready())
        assert self.process.poll() is None, self.log
        return self

    def children(self):
        return psutil.Process(self.process.pid).children()

    def kill(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    __enter__ = start

    def __exit__(self, *_):
        self.kill()


class WebProcess(Process):
    """Serves the dashboard on this port of loopback."""

    def __init__(self, port, command, log, **environment):
        self.port, self.url = port, f"http://127.0.0.1:{port}"
        super().__init__(command, log, **environment)

    def is_ready(self):
        with contextlib.suppress(requests.RequestException):
            return requests.get(f"{self.url}/healthz", timeout=5).ok

    def post(self, route, **body):
        return requests.post(f"{self.url}/api/{route}", json=body, timeout=60)

    def ask(self, **question):
        """One poll of a study, as the page makes it."""
        while True:
            reply = requests.post(
                f"{self.url}/api/job", json=study_poll(**question), headers=ASKS_AGAIN, timeout=60
            )
            if reply.status_code != 202:
                return reply.json()
            time.sleep(0.2)

    def finish_study(self, **question):
        def answer():
            with contextlib.suppress(requests.RequestException):
                reply = self.ask(**question)
                assert reply["state"] != "error", reply["words"]
                return reply["state"] == "finished" and reply

        return wait_until(answer, pause=0.5)  # quicker polls would starve the study


class Server(WebProcess):
    def __init__(self, folder, command=(sys.executable, "app.py"), **environment):
        port, self.cache = free_port(), fresh_cache(folder / "cache")
        settings = {"NCPS_CACHE_DIR": self.cache, "NCPS_PORT": port, **environment}
        super().__init__(port, command, folder / "server.log", **settings)


class Redis(Process):
    """With `password`, it speaks only TLS, and has a certificate that it signed itself."""

    def __init__(self, folder, *options, password=None):
        self.port, self.certificate = free_port(), folder / "certificate.pem"
        self.url, ports = f"redis://127.0.0.1:{self.port}/0", ["--port", self.port]
        if password:
            key = _sign_own_certificate(self.certificate)
            ports = ["--port", 0, "--tls-port", self.port, "--tls-auth-clients", "no"]
            ports += ["--tls-cert-file", self.certificate, "--tls-key-file", key]
            options += ("--requirepass", password)
            self.url = f"rediss://:{quote(password, safe='')}@127.0.0.1:{self.port}/0"
            self.url += f"?ssl_ca_certs={quote(str(self.certificate))}"
        self.client = redis.Redis.from_url(self.url)
        command = ["redis-server", "--save", "", *options, "--bind", "127.0.0.1", *ports]
        super().__init__(command, folder / "redis.log", cwd=folder)

    def is_ready(self):
        with contextlib.suppress(redis.RedisError):
            return self.client.ping()

    def count(self, kind):
        return len(self.client.keys(f"ncps:{kind}:*"))


def _sign_own_certificate(certificate):
    key = certificate.with_name("key.pem")
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    request += ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(request, check=True, capture_output=True)
    return key


class Worker(Process):
    COMMAND = (sys.executable, "-m", "ncps_core", "worker", "--processes", 1)

    def __init__(self, folder, broker, name, command=COMMAND, **environment):
        settings = {"NCPS_REDIS_URL": broker.url, **environment}
        super().__init__(command, folder / f"{name}.log", **settings)

    def is_ready(self):
        return "Ready for batches" in self.log


def job_poll(job, **question):
    return {"job": job, "viewer": "test", "fields": {}, **question}


def study_poll(job="study", **question):
    return job_poll(job, **question)


def without_times(table):
    """A study's CSV, less the one column that is not deterministic."""
    rows = [line.split(",") for line in table.splitlines()]
    column = rows[0].index("seconds_per_path")
    return [row[:column] + row[column + 1 :] for row in rows]
