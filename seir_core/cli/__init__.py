"""The seir-book command. Nothing else imports from this package."""

import importlib
import os
import signal
import sys
from collections.abc import Sequence

from .arguments import parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. A mistake gets one line on standard error, and a status that is not 0."""
    options = parser().parse_args(arguments)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return importlib.import_module(f".{options.command}", __name__).command(options)
    except BrokenPipeError:  # the reader of the output, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        print(f"seir-book: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("seir-book: interrupted.", file=sys.stderr)
        return 130
