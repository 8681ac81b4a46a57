"""Adapters that only the notebooks of release 0.1 need."""
