"""Sparse resources."""
