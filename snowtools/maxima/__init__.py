"""Daily records to winter maxima."""
