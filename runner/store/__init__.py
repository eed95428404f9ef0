"""The Parquet store: its layout, its schema, and its readers and writers."""
