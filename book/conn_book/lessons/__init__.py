"""Simulations and figures of the chapters that rerun no paper."""
