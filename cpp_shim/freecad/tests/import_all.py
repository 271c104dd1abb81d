"""Imports every module of the add-on, with stand-ins for FreeCAD. scripts/lint-freecad runs it in the oldest Python."""

import importlib
import sys
from pathlib import Path
from unittest.mock import MagicMock

addon = Path(__file__).resolve().parents[1]
for name in ("FreeCAD", "FreeCADGui", "Mesh", "MeshPart", "Part", "Path", "PySide", "pivy"):
    sys.modules[name] = MagicMock()
sys.modules["toolseq_freecad._native"] = MagicMock(flags=lambda: "[]")
sys.modules["Path.Op.Base"] = MagicMock(ObjectOp=object)
sys.path.insert(0, str(addon))
for path in sorted((addon / "toolseq_freecad").rglob("*.py")):
    importlib.import_module(".".join(path.relative_to(addon).with_suffix("").parts))
