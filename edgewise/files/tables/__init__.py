"""Tables of demands (CSV, TSV, XLSX) as people save them, and the schedule as a table."""
