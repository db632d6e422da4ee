"""The package as users get it: from a wheel, away from the checkout."""

import subprocess
import sys


def files(folder):
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in found if "__pycache__" not in path.parts}


def test_the_wheel_holds_every_file_that_the_package_reads(installed, pytestconfig):
    root, package = pytestconfig.rootpath, installed / "fst_neo4j"
    assert files(root / "fst_neo4j") <= files(package)
    assert files(root / "cypher") == files(package / "_cypher")
    assert files(root / "examples") == files(package / "_examples")


def test_it_loads_and_answers_outside_the_checkout(installed, installed_env, db, tmp_path):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=installed_env, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    where = run(sys.executable, "-c", "import fst_neo4j.resources as r; print(r.folder('cypher'))")
    assert where.startswith(str(installed))
    dataset = ("--dataset", db._dataset.name)
    (tmp_path / "a.csv").write_text("subject,predicate,object\nAda,knows,Grace\n")
    run("fst-neo4j", "load", "a.csv", *dataset)
    assert "Grace" in run("fst-neo4j", "query", "SELECT ?o { ex:Ada ex:knows ?o }", *dataset)
    assert "MATCH" in run("fst-neo4j", "demo", *dataset)


def test_without_java_it_asks_for_an_address(installed, installed_env, tmp_path):
    env = installed_env | {"NEO4J_URI": "", "FST_NEO4J_HOME": str(tmp_path)}
    env |= {"JAVA_HOME": "", "PATH": str(installed / "bin")}
    env |= dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path))
    done = subprocess.run(["fst-neo4j", "server", "start"], env=env, capture_output=True)
    assert done.returncode == 3
    assert b"no Java runtime" in done.stderr
    assert b"NEO4J_URI" in done.stderr
