"""A case is one file: a request and its answer, and then what the compiler makes of it.

The request and the answer are written by hand. `make golden` rewrites the other sections.
"""

import re
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent
_HEADING = re.compile(r"^--- (.+)\n", re.MULTILINE)
_BY_HAND = ("request", "answer")


@dataclass(frozen=True)
class Case:
    path: Path

    def __str__(self):
        return f"{self.path.parent.name}/{self.path.stem}"

    @property
    def sections(self):
        _, *parts = _HEADING.split(self.path.read_text(encoding="utf-8"))
        return {title: text.strip() for title, text in zip(parts[::2], parts[1::2], strict=True)}

    @property
    def request(self):
        return self.sections["request"]

    @property
    def is_update(self):
        return self.path.parent.name == "updates"

    @property
    def compiled(self):
        return {title: text for title, text in self.sections.items() if title not in _BY_HAND}

    def rewrite(self, compiled):
        sections = {title: self.sections[title] for title in _BY_HAND} | compiled
        text = "\n".join(f"--- {title}\n{text}".strip() + "\n" for title, text in sections.items())
        self.path.write_text(text, encoding="utf-8")


CASES = [Case(path) for path in sorted(FOLDER.glob("cases/*/*.txt"))]
