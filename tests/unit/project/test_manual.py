"""What can be checked of the manual without running its examples."""

import re

from tests.conftest import ROOT
from tests.support.manual import BLOCK, Block, blocks, each_page

LINK = re.compile(r"\]\((?![a-z]+:)([^)#\s]+)[^)]*\)")


@each_page
def test_links_lead_to_files(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    assert [link for link in LINK.findall(prose) if not (page.parent / link).exists()] == []


def test_blocks_are_found_in_lists_and_skipped_when_marked():
    page = "```sh\na\n```\n<!-- not run -->\n```sh\nb\n```\n1. Then:\n   ```python\n   c\n   ```\n"
    assert blocks(page) == [Block("sh", "a\n", 2), Block("python", "c\n", 10)]


def test_the_manual_knows_every_limit():
    """A file that gains a LimitError has to be looked at, and its limit stated."""
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    figures = set()
    for path in (ROOT / "fst_neo4j").rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        for raised in re.findall(r"LimitError\(\n(.*?)\n *\)", source, re.S):
            for name in re.findall(r"\{(_?[A-Z_]+)(?::,)?\}", raised):
                figures.update(re.findall(rf"^{name} = ([\d_]+)$", source, re.M))
    assert len(figures) > 8
    assert [it for it in figures if f"{int(it):,}" not in page] == []
