"""The pytest plugin. pytest imports this wherever the package is installed, so it does nothing until asked."""

from __future__ import annotations

import pytest

_NAME = "pyvalidation-watcher"


def pytest_addoption(parser: pytest.Parser) -> None:
    purpose = "fail the test during which the Vulkan validation layer finds an error"
    group = parser.getgroup("pyvalidation", "Vulkan validation")
    group.addoption("--pyvalidation", action="store_true", help=purpose)
    group.addoption("--pyvalidation-driver", choices=("system", "null"), help="null needs no GPU")


def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    """Start before any conftest.py is imported, as one may create an instance."""
    _start(early_config)


def pytest_configure(config: pytest.Config) -> None:
    usage = "expect_findings(*globs): the test must cause a finding for each glob, and those do not fail it"
    config.addinivalue_line("markers", usage)
    _start(config)  # for when a conftest.py is what names this plugin


def _start(config: pytest.Config) -> None:
    def option(name: str) -> object:
        return getattr(config.known_args_namespace, name, None) or getattr(config.option, name, None)

    if option("pyvalidation") and not config.pluginmanager.has_plugin(_NAME):
        from .hooks import Hooks

        config.pluginmanager.register(Hooks(config, {"driver": option("pyvalidation_driver")}), _NAME)
