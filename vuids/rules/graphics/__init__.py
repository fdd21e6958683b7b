"""The fixed-function state of graphics pipelines, and the commands that set it dynamically."""
