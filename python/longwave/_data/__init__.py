"""The checked series, and its time grid."""
