"""The words that say what some bounds rest on."""


def bounds_label(bounds: str, criterion: str) -> str:
    """`bounds` is "quick" or "refined", and `criterion` one name, or several with commas between."""
    kind = "Quick bounds (closed forms only)" if bounds == "quick" else "Refined bounds"
    return f"{kind}, {criterion} {'criteria' if ',' in criterion else 'criterion'}"
