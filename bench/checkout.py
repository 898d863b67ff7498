"""The Python package of this checkout, on a library that was built and need not be installed."""

import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILT_LIBRARY = ROOT / "build" / "libkappatau.so"

sys.path.insert(0, str(ROOT / "bindings" / "python"))

try:
    import kappatau as kappatau
except ModuleNotFoundError as missing:
    sys.exit(f"this script needs {missing.name}: pip install numpy scipy")


def use_library(path: Path) -> None:
    """To be called before the first model is made."""
    os.environ["KAPPATAU_LIBRARY"] = str(path)
