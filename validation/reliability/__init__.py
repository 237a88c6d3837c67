"""Long-term safety, by Kudzys's method and by exact integration."""
