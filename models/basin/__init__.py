"""Screening every scheme of a river network, and choosing the best set of them."""
