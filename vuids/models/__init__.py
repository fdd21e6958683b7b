"""What the layer follows on behalf of several topics: trackers, and the questions that their state answers."""
