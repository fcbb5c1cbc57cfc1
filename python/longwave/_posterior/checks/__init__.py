"""Checks on a fit, and on its series."""
