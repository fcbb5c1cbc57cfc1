"""Cross-checks against R."""
