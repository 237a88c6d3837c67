"""The user's table of tests, read into specimens."""
