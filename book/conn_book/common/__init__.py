"""What the reports and the papers' studies both use."""
