"""Plants on one river, run together."""
