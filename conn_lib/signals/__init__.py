"""From arrays and MNE objects to checked observations."""

from conn_lib.signals.evoked import remove_evoked

__all__ = ["remove_evoked"]
