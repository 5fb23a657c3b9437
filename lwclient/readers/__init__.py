"""Readers for the files that people save from spreadsheets, pandas, numpy, Mathematica, MATLAB and Fortran."""

from lwclient.readers.cells import FileFormatError
from lwclient.readers.data import Data, read_data
from lwclient.readers.mesh import Mesh, read_mesh
from lwclient.readers.table import Table, TableRow, read_sweep_table, read_table

__all__ = [
    "Data",
    "FileFormatError",
    "Mesh",
    "Table",
    "TableRow",
    "read_data",
    "read_mesh",
    "read_sweep_table",
    "read_table",
]
