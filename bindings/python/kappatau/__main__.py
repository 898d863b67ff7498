"""The kappatau command: hands the process over to the program that the package holds."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    program = Path(__file__).parent / "bin" / "kappatau"
    if not Path("/proc/self/exe").exists():
        # Without /proc, as in a bare chroot, the loader cannot expand the program's $ORIGIN.
        os.environ["LD_ORIGIN_PATH"] = str(program.parent)
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    try:
        os.execv(program, [str(program), *sys.argv[1:]])
    except OSError as error:
        print(f"kappatau: cannot run {program}: {error.strerror}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
