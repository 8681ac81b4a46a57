"""One folder for each paper: its studies, values, figures and claims."""
