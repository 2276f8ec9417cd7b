"""`python -m livecut`."""

import sys

from livecut.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
