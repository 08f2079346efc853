"""For how many of 200 seeded digit sets `prove` finds each measure, and in what processor time.

    python3 benches/digit_sets.py PACKCERT [MEASURES, such as PCH]

Each exact value is also compared with bounds from splitting alone.
"""

import json
import os
import random
import statistics
import subprocess
import sys
from decimal import Decimal
from typing import Any

BASES = range(3, 11)
COUNT = 200


def digit_sets(count: int) -> list[str]:
    """Different sets, each with the digit 0, at least one other, and at least one left out."""
    rng = random.Random(1)
    found: dict[str, None] = {}
    while len(found) < count:
        base = rng.choice(BASES)
        digits = [0, *sorted(rng.sample(range(1, base), rng.randint(1, base - 2)))]
        found[f"digits:base={base},set={' '.join(map(str, digits))}"] = None
    return list(found)


def run(packcert: str, *arguments: str) -> Any:
    command = [packcert, *arguments, "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        sys.exit(f"{arguments}: {done.stderr}")
    return json.loads(done.stdout)


def main() -> None:
    packcert, sets = sys.argv[1], digit_sets(COUNT)
    for measure in sys.argv[2] if len(sys.argv) > 2 else "PCH":
        times = []
        for system in sets:
            start = os.times().children_user
            exact = run(packcert, "prove", system, "--measure", measure, "--digits", "1")
            if not exact["complete"]:
                print(f"{measure} of {system}: {exact['reason']}", flush=True)
                continue
            times.append(os.times().children_user - start)
            split = ["certify", system, "--measure", measure, "--no-contact", "--digits", "4"]
            bounds = run(packcert, *split)
            ends = [(Decimal(x["lower"]), Decimal(x["upper"])) for x in (exact, bounds)]
            if max(low for low, _ in ends) > min(high for _, high in ends):
                sys.exit(f"{measure} of {system} is outside its bounds")
        median, most = statistics.median(times), max(times)
        print(f"{measure}: {len(times)} of {len(sets)}; median {median:.2f} s, most {most:.1f} s")
        sys.stdout.flush()


if __name__ == "__main__":
    main()
