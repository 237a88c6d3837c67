"""Names for the array types."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# One element of a structured array. Kernels read its fields as attributes.
Record: TypeAlias = Any
