"""The one name for data that has no type of its own."""

from typing import Any, TypeAlias

# A table as TOML or JSON was parsed, or a document on its way to JSON.
Document: TypeAlias = dict[str, Any]
