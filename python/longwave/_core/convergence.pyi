import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def diagnose(values: _Floats, /) -> tuple[_Floats, _Floats]: ...
