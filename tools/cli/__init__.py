"""The `pyvalidation` command. Each public module here is a subcommand, and names its click command `command`."""

from __future__ import annotations

import gc
import importlib
import os
import sys

import click

from ..run.errors import NOT_VALIDATED, Refusal


class _Subcommands(click.Group):
    """Imports a subcommand when it is asked for, so that `env` does not wait for what `run` needs."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        files = os.listdir(os.path.dirname(__file__))
        return sorted(name[:-3].replace("_", "-") for name in files if name.endswith(".py") and name[0].isalpha())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        gc.disable()  # what is imported lasts, and searching it for garbage takes a tenth of a short run
        command: click.Command = importlib.import_module("." + cmd_name.replace("-", "_"), __name__).command
        gc.freeze()
        gc.enable()
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except Refusal as refusal:
            click.echo(f"pyvalidation: {refusal}", err=True)
            ctx.exit(refusal.status)
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
            raise
        except Exception as error:  # Python's own status 1 would read as "errors were found"
            sys.excepthook(type(error), error, error.__traceback__)
            ctx.exit(NOT_VALIDATED)


@click.group(cls=_Subcommands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="vk-pyvalidation", prog_name="pyvalidation")
def main() -> None:
    """Validate a Vulkan program with VK_LAYER_PY_validation."""
