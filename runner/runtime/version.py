"""The release number, kept in the source because code shipped to a cluster has no metadata."""

VERSION = "0.1.0"
