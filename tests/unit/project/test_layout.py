"""A folder's listing tells a newcomer what is in it, and a module's name which one is meant."""

from collections import Counter
from pathlib import Path

import fst_neo4j

MODULES = [it for it in Path(fst_neo4j.__file__).parent.rglob("*.py") if it.stem != "__init__"]


def test_no_folder_holds_more_than_twenty_modules():
    folder, count = Counter(it.parent for it in MODULES).most_common(1)[0]
    assert count + 1 <= 20, folder


def test_no_two_modules_share_a_name():
    assert [name for name, count in Counter(it.stem for it in MODULES).items() if count > 1] == []
