import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from packaging.utils import canonicalize_name


def test_every_imported_library_is_declared(pytestconfig):
    root = pytestconfig.rootpath
    project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [it for name, it in project["optional-dependencies"].items() if name != "dev"]
    declared = {
        canonicalize_name(re.match(r"[\w.-]+", requirement)[0])
        for group in (project["dependencies"], *extras)
        for requirement in group
    }
    imported = set()
    for file in (root / "fst_neo4j").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    providers = packages_distributions()
    assert not {
        name
        for name in imported - sys.stdlib_module_names - {"fst_neo4j", "_typeshed"}
        if not declared & set(map(canonicalize_name, providers.get(name, [name])))
    }
