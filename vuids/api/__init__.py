"""The machinery behind the rule API. Rules import it through `pyvalidation.vuids`."""
