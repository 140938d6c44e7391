"""What a result says about itself: its warnings, its assumptions and how its files were read."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel

Source = Literal["user", "default", "inferred"]

Bias = Literal["optimistic", "pessimistic", "either"]
"""How the cause of a warning may skew a project's worth: it may look better than it is, worse, or either."""
PYTHON_CODE = "python"
"""The key of the assumption that says a result rests on the user's code, which no store keeps."""


@dataclass(frozen=True)
class Assumption:
    key: str
    value: object
    source: Source
    note: str


@dataclass(frozen=True)
class Reading:
    """How one input file was read."""

    role: str
    file: str
    sha256: str
    column: str | None = None
    unit: str | None = None
    period: str | None = None
    form: str | None = None
    repairs: tuple[str, ...] = ()

    @classmethod
    def from_document(cls, fields: Mapping[str, Any]) -> Self:
        """From its form in JSON, which has lists for tuples."""
        return cls(**{**fields, "repairs": tuple(fields["repairs"])})


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass
class Notes:
    """Collects notes as a job runs. The same note given twice is kept once."""

    warnings: list[str] = field(default_factory=list)
    serious_warnings: list[str] = field(default_factory=list)
    assumptions: dict[str, Assumption] = field(default_factory=dict)
    readings: list[Reading] = field(default_factory=list)
    biases: dict[str, Bias] = field(default_factory=dict)
    """Of the warnings that could change a verdict."""

    def warn(self, *sentences: str, serious: bool = False, bias: Bias | None = None) -> None:
        """Add warnings. A serious one should stop a reader, and leads the report."""
        for sentence in sentences:
            if sentence not in self.warnings:
                self.warnings.append(sentence)
            if serious and sentence not in self.serious_warnings:
                self.serious_warnings.append(sentence)
            if bias:
                self.biases[sentence] = bias

    def assume(self, key: str, value: object, note: str, source: Source = "inferred") -> None:
        """Record a value that Headpond worked out because the study left it open."""
        self.assumptions[key] = Assumption(key, value, source, note)

    def use(self, prefix: str, section: BaseModel, *names: str) -> None:
        """Record the keys of a section that shaped the result: those named, or all that have a value."""
        fields = type(section).model_fields
        values = section.model_dump(mode="json", include=set(names) or None, exclude_none=True)
        for name in names or fields:
            value = getattr(section, name)
            if value is not None:
                source: Source = "user" if name in section.model_fields_set else "default"
                self.assume(f"{prefix}.{name}", values[name], fields[name].description or "", source)

    def read(self, reading: Reading) -> None:
        if reading not in self.readings:
            self.readings.append(reading)

    def extend(self, other: "Notes") -> None:
        self.warn(*other.warnings)
        self.warn(*other.serious_warnings, serious=True)
        self.biases.update(other.biases)
        self.assumptions.update(other.assumptions)
        for reading in other.readings:
            self.read(reading)
