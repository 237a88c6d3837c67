"""A study's table on disk, and how a second run resumes from it."""
