"""toolseq in FreeCAD: from a solid to rest-machining operations. docs/freecad.md says how the parts fit."""
