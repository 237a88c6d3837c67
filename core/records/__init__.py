"""Many cases as one array, for the compiled closed forms."""
