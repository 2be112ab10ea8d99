"""Asset tables: one optimum a row, from a data frame or a file."""

from wearout.tables.frames import solve_table

__all__ = ["solve_table"]
