"""Keys, names and quantities, as people type them."""
