"""Draws and dispatches: their parameters, and the state that is bound for them, apart from descriptors."""
