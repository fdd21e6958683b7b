"""The hand-written rules and trackers, one package for each topic. A module here serves several topics."""
