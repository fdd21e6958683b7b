"""The hand-written rules and trackers, one module for each topic of the specification."""
