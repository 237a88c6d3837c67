"""The public functions and result classes. Each imports what is heavy only when it is called."""
