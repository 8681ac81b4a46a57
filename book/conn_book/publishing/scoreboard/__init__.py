"""The page "What reproduces", made from the claims of a build."""
