"""Debug messengers, names and labels."""
