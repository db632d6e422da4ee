import re

# Not the run of punctuation in a character class.
POSSESSIVE_GROUP = re.compile(r"(?<!\()\)(?:[*+?]|\{+[\d,]+\}+)\+")


def test_no_group_is_repeated_possessively(pytestconfig):
    """Before Python 3.11.5, as in Debian 12, `(?:…)*+` matches wrongly. Write `(?>(?:…)*)`."""
    assert POSSESSIVE_GROUP.search("(?:ab?c)*+")
    files = (pytestconfig.rootpath / "fst_neo4j").rglob("*.py")
    assert not [it.name for it in files if POSSESSIVE_GROUP.search(it.read_text("utf-8"))]
