"""Emitters: each module writes one build product from the registry."""
