"""The creation of pipelines, and their caches."""
