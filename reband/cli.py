"""The `reband` command. Ours are the modules of `reband.commands`; the rest go to Django."""

import argparse
import gc
import os
import sys
from importlib import import_module
from pathlib import Path

from reband.commands import quick_imports
from schedule32.errors import InputError

_COMMANDS_FOLDER = Path(__file__).parent / "commands"


def main(argv: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if argv is None else argv
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "reband.settings")
    if not arguments or arguments in (["-h"], ["--help"], ["help"]):
        print(_overview())
    elif arguments[0] in _command_names():
        _run(arguments[0], arguments[1:])
    else:
        from django.core.management import execute_from_command_line

        # Django's start-up makes little garbage, and searching for it would add a tenth.
        gc.set_threshold(50_000)
        try:
            execute_from_command_line(["reband", *arguments])
        except InputError as error:
            sys.exit(f"reband {arguments[0]}: {error}")


def _command_names() -> list[str]:
    return sorted(path.stem.replace("_", "-") for path in _COMMANDS_FOLDER.glob("[!_]*.py"))


def _module_name(command: str) -> str:
    return f"reband.commands.{command.replace('-', '_')}"


def _overview() -> str:
    lines = ["usage: reband COMMAND [options]", ""]
    for name in _command_names():
        summary = (import_module(_module_name(name)).__doc__ or "").partition("\n")[0]
        lines.append(f"  {name:<20}{summary}")
    lines += ["", "Django's own commands work too: `reband help --commands` lists them."]
    return "\n".join(lines)


def _run(name: str, arguments: list[str]) -> None:
    with quick_imports():
        command = import_module(_module_name(name))
    parser = argparse.ArgumentParser(prog=f"reband {name}", description=command.__doc__)
    command.add_arguments(parser)
    try:
        command.run(parser.parse_args(arguments))
    except InputError as error:
        sys.exit(f"reband {name}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
