"""The `lexicode` command. Each command imports what it needs itself, so --help is instant."""

from __future__ import annotations

import click

from service.cli import (
    barcodes,
    code_tools,
    database,
    hunt,
    local,
    remote_batches,
    remote_codes,
    remote_jobs,
    servers,
)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(package_name="lexicode")
def main() -> None:
    """Build lexicodes over finite rings, here or as a service."""


for command in (
    *local.COMMANDS,
    *barcodes.COMMANDS,
    *hunt.COMMANDS,
    *code_tools.COMMANDS,
    *remote_jobs.COMMANDS,
    *remote_codes.COMMANDS,
    *remote_batches.COMMANDS,
    *servers.COMMANDS,
    *database.COMMANDS,
):
    main.add_command(command)
