"""Build the QM reference into a folder, to be put on VAMP_PATH."""

import argparse
from pathlib import Path

from host_tests.qm_reference import build

parser = argparse.ArgumentParser(prog="python -m host_tests.qm_reference", description=__doc__)
parser.add_argument("folder", type=Path)
print(build(parser.parse_args().folder))
