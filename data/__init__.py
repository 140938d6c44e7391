"""Example studies and reference tables."""
