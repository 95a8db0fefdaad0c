"""The command that writes a problem file for a sheet."""

import click


@click.command(hidden=True)
def draft() -> None:
    raise click.UsageError("draft is not available yet")
