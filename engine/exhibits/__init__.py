"""Each result's charts, tables and titles."""
