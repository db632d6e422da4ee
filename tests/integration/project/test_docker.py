"""What can be shown of the Docker set-up without a Docker engine."""

import json
import re
import socket
import subprocess
import sys
import time

import pytest
import yaml

from fst_neo4j.managed.configuration import silent_settings
from fst_neo4j.managed.releases import PINNED


@pytest.fixture
def services(pytestconfig):
    return yaml.safe_load((pytestconfig.rootpath / "docker-compose.yml").read_bytes())["services"]


@pytest.fixture
def dockerfile(pytestconfig):
    return (pytestconfig.rootpath / "Dockerfile").read_text()


def with_defaults(text):
    return re.sub(r"\$\{\w+:-(.*?)\}", r"\1", text)


def test_the_file_follows_the_compose_schema(pytestconfig):
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*check, "docker-compose.yml"], cwd=pytestconfig.rootpath)
    assert done.returncode == 0


def test_nothing_is_open_by_default(services, dockerfile):
    ports = [port for service in services.values() for port in service["ports"]]
    assert {port.split(":")[0] for port in ports} == {"127.0.0.1"}
    assert services["neo4j"]["environment"]["NEO4J_AUTH"].startswith("neo4j/${NEO4J_PASSWORD:?")
    assert with_defaults(services["fst-neo4j"]["environment"]["FST_NEO4J_TOKEN"]) == ""
    assert int(re.findall(r"^USER (.+)", dockerfile, re.M)[-1]) != 0


def test_neo4j_is_the_pinned_release_and_knows_its_settings(services, cypher):
    assert services["neo4j"]["image"] == f"neo4j:{PINNED}"
    settings = {
        name.removeprefix("NEO4J_").replace("_", ".").replace("..", "_"): value
        for name, value in services["neo4j"]["environment"].items()
        if name != "NEO4J_AUTH"
    }
    assert silent_settings(PINNED).items() <= settings.items()
    assert settings.keys() <= {row["name"] for row in cypher("SHOW SETTINGS YIELD name")}


def test_the_images_command_passes_its_health_check(services, dockerfile, installed_env, tmp_path):
    health, default = map(json.loads, re.findall(r"CMD (\[.*\])", dockerfile))
    command = list(map(with_defaults, services["fst-neo4j"]["command"]))
    assert command[: len(default)] == default
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])

    def on_loopback(words):
        return [word.replace("8000", port).replace("0.0.0.0", "127.0.0.1") for word in words]

    env = installed_env | {"FST_NEO4J_TOKEN": "", "no_proxy": "127.0.0.1"}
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
