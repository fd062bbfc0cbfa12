"""The commands that build, install, remove and test the Excel add-in."""

import argparse
from itertools import chain
from pathlib import Path

from gridtariff.cli.common import FAILED, Commands, add_command, say


def add_commands(commands: Commands) -> None:
    """Add `addin` and the commands beneath it."""
    summary = "build, install, remove or test the Excel add-in"
    addin = commands.add_parser("addin", help=summary, description=summary, allow_abbrev=False)
    actions = addin.add_subparsers(title="commands", metavar="COMMAND", required=True)
    build = add_command(actions, "build", _build, "write the add-in to a file")
    build.add_argument(
        "-o",
        "--output",
        required=True,
        type=Path,
        metavar="FILE.xlam",
        help="Excel needs it to be called gridtariff.xlam",
    )
    build.add_argument(
        "--python",
        metavar="PATH",
        help="the interpreter that it runs; by default, the one that setup.cmd makes for each user",
    )
    add_command(actions, "install", _install, "make Excel load the add-in, using this Python")
    add_command(actions, "remove", _remove, "stop Excel loading the add-in")
    doctor = add_command(actions, "doctor", _doctor, "test the installation and print a report")
    doctor.add_argument("--no-excel", action="store_true", help="leave out the test in Excel")


def _build(options: argparse.Namespace) -> None:
    from gridtariff.excel.addin import build

    build.write(options.output, options.python or build.USUAL_PYTHON)
    say(f"Wrote {options.output}")


def _install(_: argparse.Namespace) -> None:
    from gridtariff.excel.addin import built, install

    if built.is_signed(path := install.install()):
        say(
            f"Kept {path}, which is signed. Ask IT for each new version. To use an unsigned one "
            "instead, run gridtariff addin remove first."
        )
    else:
        say(f"Installed {path}. Start Excel again to see the gridtariff tab.")


def _remove(_: argparse.Namespace) -> None:
    from gridtariff.excel.addin import install

    path = install.remove()
    say(f"Removed {path}" if path else "The add-in was not installed.")


def _doctor(options: argparse.Namespace) -> int:
    from gridtariff.excel.addin import doctor, self_test

    in_excel = () if options.no_excel else self_test.in_new_excel()
    failures = 0
    for finding in chain(doctor.findings(doctor.installation()), in_excel):
        print(finding, flush=True)
        failures += not finding.ok
    print(f"Failures: {failures}.")
    if failures:
        print("If you cannot follow the advice yourself, give IT this report and docs/it.md.")
    return FAILED if failures else 0
