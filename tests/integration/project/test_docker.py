"""What can be shown of the Docker set-up without a Docker engine."""

import json
import re
import socket
import subprocess
import sys
import time

import pytest

from fst_neo4j.managed.configuration import silent_settings
from fst_neo4j.managed.releases import PINNED
from tests.support.docker_files import DOCKERFILE, SERVICES, with_defaults


def test_neo4j_is_the_pinned_release_and_knows_its_settings(cypher):
    assert SERVICES["neo4j"]["image"] == f"neo4j:{PINNED}"
    settings = {
        name.removeprefix("NEO4J_").replace("_", ".").replace("..", "_"): value
        for name, value in SERVICES["neo4j"]["environment"].items()
        if name != "NEO4J_AUTH"
    }
    assert silent_settings(PINNED).items() <= settings.items()
    assert settings.keys() <= {row["name"] for row in cypher("SHOW SETTINGS YIELD name")}


def test_the_images_command_passes_its_health_check(installed_env, tmp_path):
    health, default = map(json.loads, re.findall(r"CMD (\[.*\])", DOCKERFILE))
    command = list(map(with_defaults, SERVICES["fst-neo4j"]["command"]))
    assert command[: len(default)] == default
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])

    def on_loopback(words):
        return [word.replace("8000", port).replace("0.0.0.0", "127.0.0.1") for word in words]

    env = installed_env | {"FST_NEO4J_TOKEN": "", "no_proxy": "", "http_proxy": "unusable://"}
    with subprocess.Popen(on_loopback(command), env=env, cwd=tmp_path) as serving:
        try:
            for _ in range(60):
                time.sleep(0.5)
                assert serving.poll() is None
                if subprocess.call([sys.executable, *on_loopback(health[1:])], env=env) == 0:
                    return
            pytest.fail("the health check never passed")
        finally:
            serving.terminate()
