"""Published values beside the values that snowtools computes."""
