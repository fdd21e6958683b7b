"""Creating instances and devices, and retrieving queues."""
