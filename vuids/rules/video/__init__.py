"""Video coding: sessions and their parameters, decoding, encoding, and the resources and queries that they use."""
