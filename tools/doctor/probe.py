"""Asks the Vulkan loader, through the program probe.c, what an environment gives an application."""

import re
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

PROGRAM = Path(__file__).resolve().parent / "generated" / "probe"
OFFENCE = "VUID-VkFormatProperties2-sType-sType"

_PATIENCE = 60  # seconds
_LAYER_NOT_PRESENT, _INCOMPATIBLE_DRIVER = "-6", "-9"


class Answer(NamedTuple):
    loader: str  # its version; empty if there is none
    gpus: list[str]
    obstacle: str | None  # what keeps a program from creating an instance


def ask(environment: Mapping[str, str], layer: str | None = None, *, offend: bool = False) -> Answer:
    command = [str(PROGRAM), *filter(None, [layer]), *["offend"] * offend]
    under = f" under {layer}" if layer else ""
    try:
        done = subprocess.run(
            command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE
        )
    except subprocess.TimeoutExpired:
        return Answer("", [], f"vkCreateInstance hangs{under}")
    except OSError as error:
        return Answer("", [], f"{PROGRAM} cannot be run: {error.strerror}")
    lines = re.findall(r"probe: (\w+) (.*)", done.stdout.decode(errors="replace"))
    facts = dict(lines)
    if done.returncode:
        obstacle: str | None = f"a program that creates an instance{under} ends with status {done.returncode}"
    else:
        obstacle = {
            "0": None,
            "": "there is no Vulkan loader (libvulkan.so.1) on this machine",
            _INCOMPATIBLE_DRIVER: "the Vulkan loader finds no driver; install one, or use --driver null",
            _LAYER_NOT_PRESENT: f"the Vulkan loader cannot find or load {layer}",
        }.get(facts.get("result", ""), f"vkCreateInstance fails with VkResult {facts.get('result')}{under}")
    return Answer(facts.get("loader", ""), [value for key, value in lines if key == "gpu"], obstacle)
