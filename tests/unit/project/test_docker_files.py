import re
import subprocess
import sys

from tests.support.docker_files import DOCKERFILE, SERVICES, with_defaults


def test_the_file_follows_the_compose_schema(pytestconfig):
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*check, "docker-compose.yml"], cwd=pytestconfig.rootpath)
    assert done.returncode == 0


def test_nothing_is_open_by_default():
    ports = [port for service in SERVICES.values() for port in service["ports"]]
    assert {port.split(":")[0] for port in ports} == {"127.0.0.1"}
    assert SERVICES["neo4j"]["environment"]["NEO4J_AUTH"].startswith("neo4j/${NEO4J_PASSWORD:?")
    assert with_defaults(SERVICES["fst-neo4j"]["environment"]["FST_NEO4J_TOKEN"]) == ""
    assert int(re.findall(r"^USER (.+)", DOCKERFILE, re.M)[-1]) != 0
