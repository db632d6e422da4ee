import re

import yaml

from tests.conftest import ROOT

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_bytes())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def with_defaults(text):
    return re.sub(r"\$\{\w+:-(.*?)\}", r"\1", text)
