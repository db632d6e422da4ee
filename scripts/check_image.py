"""Builds the Dockerfile with buildah, and runs the image against a real Neo4j.

It needs no Docker engine and no image registry: the base image is made with debootstrap. All that
it makes is in one temporary folder. docs/docker.md says what it needs.
"""

import argparse
import json
import os
import secrets
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

import psutil

from fst_neo4j.managed.download import fetch_release
from fst_neo4j.managed.java import find_java
from fst_neo4j.managed.releases import PINNED
from fst_neo4j.managed.server import ManagedServer

ROOT = Path(__file__).resolve().parent.parent
BASE, IMAGE = "localhost/fst-neo4j-base", "localhost/fst-neo4j"
TOOLS = {
    "buildah": "buildah",
    "debootstrap": "debootstrap",
    "ip": "iproute2",
    "unshare": "util-linux",
}
PIP_SETTINGS = ("index-url", "extra-index-url", "trusted-host")
START_SECONDS, STOP_SECONDS = 60, 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--base", type=Path, help="a folder that keeps the base for later runs")
    parser.add_argument("--built-in", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.built_in:
        try_image(options.built_in)
        return
    if missing := [package for tool, package in TOOLS.items() if not shutil.which(tool)]:
        sys.exit(f"error: some tools are missing. Run: apt-get install {' '.join(missing)}")
    if os.geteuid() != 0:
        sys.exit("error: debootstrap and buildah's chroot need root. Run this with sudo.")
    with TemporaryDirectory(prefix="fst-neo4j-image-") as name:
        scratch = Path(name)
        # The image's user must be able to reach its files.
        scratch.chmod(0o711)
        make_base(scratch, options.base or scratch / "base")
        build(scratch)
        find_java()
        fetch_release(PINNED)
        # The image listens on port 8000 of every address. This network has only a loopback.
        run("unshare", "--net", sys.executable, __file__, "--built-in", scratch)


def make_base(scratch: Path, folder: Path) -> None:
    if not (folder / "usr/bin/python").is_symlink():
        say("Making the base image")
        packages = "--include=ca-certificates,python3-venv,python-is-python3"
        mirror = os.environ.get("DEBIAN_MIRROR", "").split()
        output("debootstrap", "--variant=minbase", packages, "bookworm", folder, *mirror)
    container = output(*buildah(scratch), "from", "scratch")
    output(*buildah(scratch), "add", container, folder, "/")
    output(*buildah(scratch), "commit", "--quiet", "--rm", "--format", "docker", container, BASE)


def build(scratch: Path) -> None:
    say("Building the Dockerfile")
    run(
        *buildah(scratch),
        *("bud", "--isolation", "chroot", "--format", "docker", "--pull-never"),
        *("--build-arg", f"BASE_IMAGE={BASE}", "--tag", IMAGE),
        *pip_mounts(scratch),
        ROOT,
    )


def pip_mounts(scratch: Path) -> list[str]:
    """This machine's settings for pip, as mounts, so that no password ends up in the image."""
    settings = {it: os.environ.get(f"PIP_{it.upper().replace('-', '_')}") for it in PIP_SETTINGS}
    mounts = {scratch / "pip.conf": "/etc/pip.conf"}
    if authorities := os.environ.get("PIP_CERT"):
        mounts[Path(authorities).resolve()] = settings["cert"] = "/etc/pip.crt"
    lines = [f"{name} = {value}\n" for name, value in settings.items() if value]
    (scratch / "pip.conf").touch(0o600)
    (scratch / "pip.conf").write_text("".join(["[global]\n", *lines]))
    return [f"--volume={source}:{target}:ro" for source, target in mounts.items()]


class Container:
    """The image's files, user and environment, with the command and health check it declares."""

    def __init__(self, scratch: Path, environment: Mapping[str, str]) -> None:
        config = json.loads(output(*buildah(scratch), "inspect", IMAGE))["Docker"]["config"]
        self.command, self._health_check = config["Cmd"], config["Healthcheck"]["Test"][1:]
        self._run = [
            *buildah(scratch),
            *("run", "--isolation", "chroot", "--cap-drop", "all"),
            f"--volume={ROOT / 'examples'}:/in:ro",
            *(f"--env={name}={value}" for name, value in environment.items()),
            output(*buildah(scratch), "from", "--pull-never", IMAGE),
            "--",
        ]

    def start(self) -> psutil.Popen:
        return psutil.Popen([*self._run, *self.command], stdin=subprocess.DEVNULL)

    def output(self, *command: str) -> str:
        return output(*self._run, *command)

    def is_healthy(self) -> bool:
        check = [*self._run, *self._health_check]
        return subprocess.run(check, stdin=subprocess.DEVNULL, capture_output=True).returncode == 0


def try_image(scratch: Path) -> None:
    run("ip", "link", "set", "lo", "up")
    neo4j, token = ManagedServer(scratch / "home"), secrets.token_hex(16)
    try:
        environment = {
            "NEO4J_URI": neo4j.start().uri,
            "NEO4J_PASSWORD": neo4j.auth()[1],
            "FST_NEO4J_TOKEN": token,
            # Docker hands a user's proxy to every container. The health check must not use it.
            "http_proxy": "http://127.0.0.1:9",
        }
        container = Container(scratch, environment)
        expect(container.output("id", "-u") == "10001", "the image does not run as root")
        expect(not container.is_healthy(), "the health check fails before the command runs")
        serving = container.start()
        try:
            limit = time.monotonic() + START_SECONDS
            while time.monotonic() < limit and serving.poll() is None:
                if container.is_healthy():
                    break
                time.sleep(1)
            expect(container.is_healthy(), "the health check passes")
            use(container, token)
            neo4j.stop()
            expect(not container.is_healthy(), "the health check fails without Neo4j")
            neo4j.start()
            expect(container.is_healthy(), "the health check passes once Neo4j is back")
            serving.children(recursive=True)[-1].send_signal(signal.SIGTERM)
            expect(not psutil.wait_procs([serving], STOP_SECONDS)[1], "SIGTERM ends the command")
        finally:
            with suppress(psutil.NoSuchProcess):
                for process in [*serving.children(recursive=True), serving]:
                    process.kill()
    finally:
        neo4j.stop()


def use(container: Container, token: str) -> None:
    def fetch(path: str, **form: str) -> str:
        headers = {"Authorization": f"Bearer {token}", "Accept": "text/csv"}
        request = Request(f"http://127.0.0.1:8000{path}", urlencode(form).encode() or None, headers)
        with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
            return str(response.read().decode())

    expect("Person1" in container.output("fst-neo4j", "demo"), "the demo runs")
    container.output("fst-neo4j", "load", "/in/sightings.csv")
    seen = fetch("/sparql", query="SELECT ?o { ?s ex:saw ?o } WITH 0")
    expect("osprey" in seen, "a file from a volume is loaded, and a query finds its rows")
    for name in ("birds.xlsx", "birds.parquet"):
        container.output("fst-neo4j", "export", name)
    say("ok: the extras write Excel and Parquet files")
    refusal = container.output("sh", "-c", "NEO4J_URI= fst-neo4j graphs 2>&1 || true")
    expect("set NEO4J_URI" in refusal, "without an address, the command asks for one")
    fetch("/sparql", update="INSERT DATA { ex:a ex:says 'hello' }")
    expect("hello" in fetch("/store?default"), "an update is stored")
    expect("<html" in fetch("/") and bool(fetch("/static/main.js")), "the workbench is served")
    expect("fst_neo4j_http_requests_total" in fetch("/metrics"), "the metrics are served")


def buildah(scratch: Path) -> Sequence[str]:
    folders = (f"--root={scratch / 'storage'}", f"--runroot={scratch / 'run'}")
    return ("buildah", "--storage-driver", "vfs", *folders)


def run(*command: str | Path) -> None:
    if status := subprocess.call(command, stdin=subprocess.DEVNULL):
        sys.exit(f"error: {command[0]} ended with status {status}. Its output is above.")


def output(*command: str | Path) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout[-2000:]}error: {command[0]} ended with status {done.returncode}.")
    return done.stdout.strip()


def expect(holds: bool, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    say(f"ok: {claim}")


def say(text: str) -> None:
    print(text, flush=True)


if __name__ == "__main__":
    main()
