# /// script
# requires-python = ">=3.11"
# dependencies = ["python-flint>=0.9,<0.10", "numpy>=2,<3"]
# ///
"""Check packcert certificates, independently of packcert. The code is in packcheck/."""

import sys

from packcheck.cli import main

if __name__ == "__main__":
    sys.exit(main())
