import subprocess
import sys
from importlib.metadata import version


def test_version():
    done = subprocess.run(
        [sys.executable, "-m", "fst_neo4j", "--version"], capture_output=True, check=True
    )
    assert done.stdout.decode().split() == ["fst-neo4j", version("fst-neo4j")]
