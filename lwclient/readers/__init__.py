"""Readers for the files that people save from spreadsheets, numpy.savetxt and Fortran."""

from lwclient.readers.cells import FileFormatError
from lwclient.readers.mesh import read_mesh
from lwclient.readers.table import TableRow, read_sweep_table

__all__ = ["FileFormatError", "TableRow", "read_mesh", "read_sweep_table"]
