"""Where the `edgewise` command starts and ends as a process."""

import gc
import io
import os
import sys
import threading


def main() -> None:
    """Run the command, and exit with its code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal that cannot show a user's id is no reason to lose the run.
        sys.stdout.reconfigure(errors="replace")
    try:
        from edgewise.cli import commands

        commands(prog_name="edgewise")
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        sys.exit(130)
    except SystemExit as end:
        # HiGHS cannot be interrupted inside a linear programme, and Python would wait for its thread.
        if any(not thread.daemon for thread in threading.enumerate() if thread is not threading.current_thread()):
            sys.stdout.flush()
            os._exit(end.code if isinstance(end.code, int) else 1)
        # The last collection would scan a large problem only for the system to free it anyway.
        gc.freeze()
        raise


if __name__ == "__main__":
    main()
