"""Checked lower and upper bounds on the strength of concrete under local compression.

The names in `__all__` are the public interface. Everything else is internal, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Each name is imported on first use, so that `import fcloc` and `fcloc --help` are quick.
_MODULES = {
    "Bracket": "api.brackets",
    "Case": "core.case",
    "CheckError": "core.errors",
    "FclocError": "core.errors",
    "InputError": "core.errors",
    "audit": "api.studies",
    "bracket": "api.brackets",
    "codes": "api.formulas",
    "derive": "api.paper",
    "functional": "api.paper",
    "joint": "api.reliability",
    "load_case": "files.documents",
    "minimise_functional": "mechanisms.rigid.kuznietsova_dovzhenko",
    "report": "api.reports",
    "safety": "api.reliability",
    "sweep": "api.studies",
    "validate": "api.trials",
    "verify": "api.brackets",
}
__all__ = [
    "Bracket",
    "Case",
    "CheckError",
    "FclocError",
    "InputError",
    "audit",
    "bracket",
    "codes",
    "derive",
    "functional",
    "joint",
    "load_case",
    "minimise_functional",
    "report",
    "safety",
    "sweep",
    "validate",
    "verify",
]

if TYPE_CHECKING:
    from fcloc.api.brackets import Bracket, bracket, verify
    from fcloc.api.formulas import codes
    from fcloc.api.paper import derive, functional
    from fcloc.api.reliability import joint, safety
    from fcloc.api.reports import report
    from fcloc.api.studies import audit, sweep
    from fcloc.api.trials import validate
    from fcloc.core.case import Case
    from fcloc.core.errors import CheckError, FclocError, InputError
    from fcloc.files.documents import load_case
    from fcloc.mechanisms.rigid.kuznietsova_dovzhenko import minimise_functional


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'fcloc' has no attribute {name!r}")
    return getattr(import_module(f"fcloc.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
