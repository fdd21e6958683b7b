"""Query pools, and the commands that write and read queries."""
