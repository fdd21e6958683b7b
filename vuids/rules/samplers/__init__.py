"""Samplers and their YCbCr conversions."""
