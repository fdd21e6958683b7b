"""The hand-written rules: a package for each topic, with the trackers that it alone reads. None imports another."""
