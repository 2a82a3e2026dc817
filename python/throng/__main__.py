"""The `throng` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command with the process's arguments, and returns its exit status."""
    # Python would only take note of Ctrl-C, and act on it once the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # -P keeps a folder named throng in the working directory from hiding the package.
    return _native.command(["throng", *sys.argv[1:]], [sys.executable, "-P", "-m", "throng"])


if __name__ == "__main__":
    sys.exit(main())
