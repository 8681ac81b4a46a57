"""From arrays and MNE objects to checked observations."""
