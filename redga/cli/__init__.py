"""The command line. Each command imports its machinery when it runs, which keeps start-up short."""

import io
import sys
import warnings
from typing import Any

import click

from redga._version import VERSION
from redga.cli import compare, designs, draft, front, inspect, results, run, setup
from redga.cli.common import BAD_INPUT, INTERRUPTED, warn
from redga.cli.interrupts import no_interrupt_lost
from redga.cli.printing import outlasting_its_streams
from redga.model.errors import InputError


class _Redga(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # users' names must survive a pipe on any system
        warnings.showwarning = lambda message, *_, **__: warn(f"warning: {message}")
        try:
            with no_interrupt_lost(), outlasting_its_streams():
                return super().invoke(ctx)
        except InputError as error:
            click.echo(f"error: {error}", err=True)
            ctx.exit(BAD_INPUT)
        except MemoryError:
            click.echo("error: this needs more memory than there is", err=True)
            ctx.exit(BAD_INPUT)
        except BrokenPipeError:
            raise  # click ends quietly
        except OSError as error:
            click.echo(f"error: {error.filename or 'output'}: {error.strerror or error}", err=True)
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
            ctx.exit(INTERRUPTED)


@click.group(cls=_Redga, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(VERSION, "--version", prog_name="redga")
def main() -> None:
    """Choose the components, and how many, for each k-out-of-n subsystem of a system.

    \b
    Example:
      redga init study && cd study
      redga solve problems/fyffe.yaml       # the proven best design
      redga run configs/fyffe_sweep.yaml    # Table 1 of Coit & Smith (1996)

    Exit status: 0 done; 1 a check or a trial failed; 2 bad input or usage; 3 no feasible design;
    130 interrupted.
    """


for _command in (
    setup.init,
    draft.draft,
    inspect.inspect,
    designs.solve,
    designs.evaluate,
    front.front,
    compare.suites,
    run.run,
    results.summarize,
    compare.compare,
    results.check,
    results.report,
    results.convergence,
    setup.generate,
):
    main.add_command(_command)
