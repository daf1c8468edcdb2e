"""`python -m driftzone` becomes the command, with its signals and exit status."""

import os
import sys

from . import CommandNotFound, find_command

if __name__ == "__main__":
    try:
        command = find_command()
        os.execv(command, [command, *sys.argv[1:]])
    except (CommandNotFound, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(127)
