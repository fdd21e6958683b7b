"""The build: generates the Python and C products and compiles the libraries."""
