"""Job specs, the Ray driver, the store, analysis and the command line."""
