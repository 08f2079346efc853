"""Proved bounds on the packing, centred, spherical and Hausdorff measures of self-similar sets.

>>> result = certify("gasket:r=0.42", digits=10)
>>> result.judge("(2(1-r)/r)^s").verdict
'refuted'
"""

from ._core import VERSION as __version__
from .comparison import Comparison, compare
from .errors import Error, Inconclusive, InexactError, InputError, Interrupted, Malformed, Rejected
from .estimates import Estimate, estimate
from .named import NamedSet, named_sets
from .pictures import Picture
from .proving import certify, certify_all, plot, prove, verify, verify_json
from .results import Claim, Part, Result
from .running import last_partial
from .summaries import Summary, table
from .sweeps import Point, Sweep, steps, sweep
from .system import Map, System

__all__ = [
    "Claim",
    "Comparison",
    "Error",
    "Estimate",
    "Inconclusive",
    "InexactError",
    "InputError",
    "Interrupted",
    "Malformed",
    "Map",
    "NamedSet",
    "Part",
    "Picture",
    "Point",
    "Rejected",
    "Result",
    "Summary",
    "Sweep",
    "System",
    "__version__",
    "certify",
    "certify_all",
    "compare",
    "estimate",
    "last_partial",
    "named_sets",
    "plot",
    "prove",
    "steps",
    "sweep",
    "table",
    "verify",
    "verify_json",
]
