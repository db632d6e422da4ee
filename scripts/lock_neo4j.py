"""Pins the jars of a Neo4j release, as Maven resolves them. Needs `mvn`.

    python scripts/lock_neo4j.py 5.26.30

Then name the version in fst_neo4j/managed/releases.py, and remove the lock that it replaces.
"""

import hashlib
import subprocess
import sys
import tempfile
from pathlib import Path

from fst_neo4j.managed.releases import LOCKS

BROWSER = "5.24.0"
POM = """\
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>fst</groupId><artifactId>lock</artifactId><version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{neo4j}</version>
    </dependency>
    <dependency>
      <groupId>org.neo4j.client</groupId><artifactId>neo4j-browser</artifactId>
      <version>{browser}</version>
    </dependency>
  </dependencies>
</project>
"""


def resolve(version: str, folder: Path) -> Path:
    (folder / "pom.xml").write_text(POM.format(neo4j=version, browser=BROWSER), encoding="utf-8")
    options = ["-DincludeScope=runtime", "-DoutputDirectory=lib", "-Dmdep.useRepositoryLayout=true"]
    command = ["mvn", "--quiet", "--batch-mode", "--strict-checksums"]
    subprocess.run([*command, "dependency:copy-dependencies", *options], cwd=folder, check=True)
    return folder / "lib"


def lock_line(jar: Path, repository: Path) -> str:
    *group, artifact, version, _ = jar.relative_to(repository).parts
    classifier = jar.stem.removeprefix(f"{artifact}-{version}").removeprefix("-")
    coordinates = ":".join(filter(None, [".".join(group), artifact, version, classifier]))
    content = jar.read_bytes()
    return f"{coordinates} {len(content)} {hashlib.sha256(content).hexdigest()}"


def main(version: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        repository = resolve(version, Path(folder))
        lines = sorted(lock_line(jar, repository) for jar in repository.rglob("*.jar"))
    header = "# Made by scripts/lock_neo4j.py. Maven coordinates, bytes, SHA-256."
    (LOCKS / f"{version}.txt").write_text("\n".join([header, *lines, ""]), encoding="utf-8")
    print(f"locked {len(lines)} jars")


if __name__ == "__main__":
    main(*sys.argv[1:])
