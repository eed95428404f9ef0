"""Numbers, tables and figures in the forms in which they are printed or saved."""
