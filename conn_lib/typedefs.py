"""Type aliases shared by the whole library."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Names: TypeAlias = Sequence[str] | None
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
