"""Statistics, tables, the regression check and the report, all from stored results."""
