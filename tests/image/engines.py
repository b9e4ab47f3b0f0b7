"""Two ways to build and run the image: Docker, and buildah with neither engine nor registry."""

import json
import os
import shutil
import ssl
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil

from ..processes import ROOT

IMAGE = "ncps-dashboard-test"


def output(*command):
    return subprocess.check_output(list(map(str, command)), text=True).strip()


class Docker:
    def __init__(self):
        subprocess.run(["docker", "build", "--tag", IMAGE, ROOT], check=True)
        self.config = json.loads(output("docker", "inspect", IMAGE))[0]["Config"]

    def command(self, arguments=(), port=None, **settings):
        options = [f"--publish=127.0.0.1:{port}:{port}"] * bool(port)
        if "NCPS_REDIS_URL" in settings:  # which is on the host's loopback
            options, settings = ["--network=host"], {**settings, "NCPS_HOST": "127.0.0.1"}
        settings["NCPS_PORT"] = port or 8050
        options += [f"--env={name}={value}" for name, value in settings.items()]
        return ["docker", "run", "--rm", "--read-only", *options, IMAGE, *arguments]

    def check_health(self, port):
        (name,) = output("docker", "ps", "--quiet", f"--filter=publish={port}").split()
        return subprocess.call(["docker", "exec", name, *self.config["Healthcheck"]["Test"][1:]])

    def terminate(self, process):
        process.terminate()  # the client passes it on

    def close(self):
        pass


class Buildah:
    """Needs root. The container shares the host's network, so it listens on loopback."""

    BASE = "localhost/ncps-dashboard-base"
    TRUSTED = "/etc/ssl/certs/ca-certificates.crt"
    TOOL = ("buildah", "--storage-driver", "vfs")

    def __init__(self):
        if subprocess.run([*self.TOOL, "inspect", self.BASE], capture_output=True).returncode:
            self._make_base()
        options = ["--isolation=chroot", "--format=docker", f"--build-arg=BASE={self.BASE}"]
        # pip has to trust what the host trusts, as behind a proxy.
        if bundle := os.environ.get("PIP_CERT") or ssl.get_default_verify_paths().cafile:
            options += [f"--volume={Path(bundle).resolve()}:{self.TRUSTED}:ro"]
        subprocess.run([*self.TOOL, "bud", *options, "--tag", IMAGE, ROOT], check=True)
        described = output(*self.TOOL, "inspect", "--type=image", IMAGE)
        self.config = json.loads(described)["Docker"]["config"]
        self.container = output(*self.TOOL, "from", "--pull-never", IMAGE)
        self.root = output(*self.TOOL, "mount", self.container)
        self.folder = Path(tempfile.mkdtemp())

    def _make_base(self):
        """Debian's own Python is too old, so the host's is copied in, to the same place."""
        container = output(*self.TOOL, "from", "scratch")
        packages, python = "--include=ca-certificates", os.path.realpath(sys.base_prefix)
        root = output(*self.TOOL, "mount", container)
        subprocess.run(["debootstrap", "--variant=minbase", packages, "trixie", root], check=True)
        output(*self.TOOL, "copy", container, python, python)
        settings = f"--env=PATH={python}/bin:/usr/sbin:/usr/bin", f"--env=PIP_CERT={self.TRUSTED}"
        output(*self.TOOL, "config", *settings, container)
        output(*self.TOOL, "commit", "--rm", container, self.BASE)

    def command(self, arguments=(), port=None, **settings):
        cache = tempfile.mkdtemp(dir=self.folder)
        os.chown(cache, int(self.config["User"]), 0)
        settings |= {"NCPS_HOST": "127.0.0.1", "NCPS_PORT": port or 8050}
        variables = [*self.config["Env"], *(f"{name}={value}" for name, value in settings.items())]
        program = [*self.config["Entrypoint"], *(arguments or self.config["Cmd"])]
        alone = ["unshare", "--mount", "--pid", "--fork", "--kill-child"]
        enter = ["sh", Path(__file__).with_name("enter.sh"), self.root, cache, self.config["User"]]
        return list(map(str, [*alone, *enter, *variables, *program]))

    def check_health(self, port):
        return subprocess.call(self.command(self.config["Healthcheck"]["Test"][1:], port))

    def terminate(self, process):
        (first,) = psutil.Process(process.pid).children()
        first.terminate()

    def close(self):
        output(*self.TOOL, "rm", self.container)
        output(*self.TOOL, "rmi", IMAGE)
        shutil.rmtree(self.folder)


def build():
    if (
        shutil.which("docker")
        and not subprocess.run(["docker", "info"], capture_output=True).returncode
    ):
        return Docker()
    missing = [tool for tool in ("buildah", "debootstrap") if not shutil.which(tool)]
    assert not missing, f"There is no Docker engine, so install {' and '.join(missing)}."
    assert os.geteuid() == 0, "There is no Docker engine, and debootstrap needs root."
    return Buildah()
