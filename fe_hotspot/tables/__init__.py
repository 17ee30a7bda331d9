"""Tables and text files as people save them: the one reader, the one CSV writer and the one decoder."""

from fe_hotspot.tables.decoding import read_text
from fe_hotspot.tables.memory import as_table
from fe_hotspot.tables.names import key
from fe_hotspot.tables.reading import read_table
from fe_hotspot.tables.table import Table
from fe_hotspot.tables.writing import Labels, write_table

__all__ = ["Labels", "Table", "as_table", "key", "read_table", "read_text", "write_table"]
