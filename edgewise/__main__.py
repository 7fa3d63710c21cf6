"""Where the `edgewise` command starts and ends as a process."""

import gc
import os
import signal
import sys
import threading

from edgewise.framework.interrupts import handling, leave


def main() -> None:
    """Run the command, and exit with its code."""
    try:
        with handling(signal.SIGINT) as interrupts:
            interrupts.give_up = leave
            # What the imports make lives to the end, so collecting among it would only slow the start.
            gc.disable()
            from agents.framework.garbage import rare_collections
            from edgewise.cli import commands
            from edgewise.cli.streams import guard_streams

        guard_streams()
        with rare_collections():
            gc.enable()
            try:
                commands(prog_name="edgewise")
            finally:
                # The next collection would scan a large problem only for the system to free it anyway.
                gc.freeze()
    except KeyboardInterrupt:
        leave(signal.SIGINT)
    except SystemExit as end:
        # The exit code is settled, and a late signal should not change it.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        # HiGHS cannot be interrupted inside a linear programme, and Python would wait for its thread.
        if any(not thread.daemon for thread in threading.enumerate() if thread is not threading.current_thread()):
            sys.stdout.flush()
            os._exit(end.code if isinstance(end.code, int) else 1)
        raise


if __name__ == "__main__":
    main()
