"""`python -m msa_host` is the `msa` command."""

import sys

from msa_host.cli import main

if __name__ == "__main__":
    sys.exit(main())
