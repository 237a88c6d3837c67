"""Names for the array types."""

from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import NDArray

# numpy's annotations follow neither shapes nor most changes of dtype, so shapes are stated in comments.
Array: TypeAlias = NDArray[Any]
if TYPE_CHECKING:
    Sparse: TypeAlias = Any  # one of scipy's sparse arrays, which have no annotations
else:
    Sparse = object
