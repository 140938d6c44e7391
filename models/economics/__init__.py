"""Costs, cash flows and appraisal under uncertainty."""
