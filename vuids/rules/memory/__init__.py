"""Device memory: its allocation, its mapping, and sharing it with other APIs."""
