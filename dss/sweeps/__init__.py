"""Scenario sweeps."""
