# /// script
# requires-python = ">=3.10"
# dependencies = ["python-flint>=0.9,<0.10", "numpy>=2,<3"]
# ///
"""Check packcert certificates, independently of packcert. The code is in packcheck/."""

import sys


def start() -> int:
    """Exit code 1 means a rejected file, so a checker that cannot start exits with 2."""
    try:
        if tuple(sys.version_info) < (3, 10):
            raise ImportError("this is Python " + sys.version.split()[0])
        from packcheck.cli import main
    except ImportError as error:
        print(
            "The checker needs Python 3.10 or later, python-flint and NumPy:",
            error,
            file=sys.stderr,
        )
        return 2
    return main()


if __name__ == "__main__":
    sys.exit(start())
