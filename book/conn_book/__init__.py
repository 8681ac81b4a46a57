"""What only the book needs: studies, reports, and its own making."""
