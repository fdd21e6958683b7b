"""Commands that the device generates, by any of three extensions. Their draws are judged in rules/draws."""
