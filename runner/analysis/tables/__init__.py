"""Tables for people (text, Markdown, LaTeX) and records for programs (CSV, JSON)."""
