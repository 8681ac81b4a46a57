"""The plain Markdown of the notebooks, its numbers, and its form in MyST."""
