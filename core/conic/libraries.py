"""Which of the optional libraries can be used here."""

from functools import cache


@cache
def has_cholmod() -> bool:
    """cvxopt, which holds it, has no wheel for some systems, and an installed one may fail to load."""
    try:
        import cvxopt.cholmod  # noqa: F401
    except (ImportError, OSError):
        return False
    return True
