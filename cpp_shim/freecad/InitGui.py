"""FreeCAD runs this as its window opens."""

from toolseq_freecad.gui import command

command.install()
