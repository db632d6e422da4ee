"""What a load or an export did."""

from dataclasses import dataclass, field

_MOST_WARNINGS = 100


@dataclass
class LoadReport:
    statements: int = 0
    """How many were read. Those that the graph held already count too."""
    vertices: int = 0
    """How many vertices were stated."""
    skipped: int = 0
    """Rows left out: those with no object, those below `degree_range`, and bad ones."""
    warnings: list[str] = field(default_factory=list)

    def _warn(self, message: str) -> None:
        if len(self.warnings) < _MOST_WARNINGS and message not in self.warnings:
            self.warnings.append(message)

    def __str__(self) -> str:
        parts = [counted(self.statements, "statement")]
        if self.vertices:
            parts.append(counted(self.vertices, "stated vertex", "stated vertices"))
        if self.skipped:
            parts.append(f"{self.skipped:,} skipped")
        return ", ".join(parts)


@dataclass
class ExportReport:
    statements: int = 0
    warnings: list[str] = field(default_factory=list)


def counted(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
