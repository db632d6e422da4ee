"""The pages of the README and the manual, and their blocks of code."""

import re
import textwrap
from dataclasses import dataclass

import pytest

from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


BLOCK = re.compile(
    r"^(?P<skipped> *<!-- not run -->\s*\n)?"
    r" *(?P<fence>```+)(?P<language>\w*)[^\n]*\n(?P<code>.*?)^ *(?P=fence) *$",
    re.M | re.S,
)


each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


@dataclass
class Block:
    language: str
    code: str
    line: int


def blocks(text):
    return [
        Block(
            found["language"],
            textwrap.dedent(found["code"]),
            text.count("\n", 0, found.start("code")) + 1,
        )
        for found in BLOCK.finditer(text)
        if not found["skipped"]
    ]
