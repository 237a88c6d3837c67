"""A short digest of nested values, the same on every machine."""

import hashlib
import json
from collections.abc import Mapping


def fingerprint(value: object) -> str:
    return hashlib.sha256(json.dumps(_coarse(value), sort_keys=True, default=str).encode()).hexdigest()[:12]


def _coarse(value: object) -> object:
    """Without the last digits, which differ between units and between machines."""
    if isinstance(value, Mapping):
        return {key: _coarse(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_coarse(inner) for inner in value]
    return f"{value:.10g}" if isinstance(value, float) else value
