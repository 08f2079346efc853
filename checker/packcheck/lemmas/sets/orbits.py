"""Lemma "orbits": in a symmetric case, one cylinder stands for its images."""

from __future__ import annotations

from collections import Counter

from flint import arb_mat

from packcheck.cylinders import Cylinder, Space, dot
from packcheck.forests import Symmetries
from packcheck.lemmas.ground.isometries import Isometries
from packcheck.lemmas.sets.side import HalfSpace
from packcheck.limits import tick


class Orbits:
    def __init__(self, space: Space, isometries: Isometries) -> None:
        self.count = len(space.pieces)
        self.matches = [entry["maps"] for entry in isometries.entries]
        self.all: Symmetries = tuple(range(len(self.matches)))
        # Each S about the mean of the fixed points, as the cylinder S(E). So S(Z) is its child Z.
        self.maps: list[Cylinder] = []
        for s in isometries.maps:
            turn = arb_mat([[space.span.ball(x) for x in row] for row in s.turn])
            anchor = turn * space.origin + space.column(s.shift) - space.origin
            self.maps.append(space.whole._replace(turn=turn, anchor=anchor))

    def branching(self, current: Symmetries) -> list[tuple[int, int, Symmetries]]:
        """Each letter that represents itself, how many it represents, and its own symmetries.

        S is current for E_w if the group has a γ with γ ∘ f_w = f_w ∘ S. Then the match K*J for
        the letter i gives γ ∘ f_wi = f_wK ∘ S_J. So γ takes E_wi to E_wK, and if K = i then S_J is
        current for E_wi.
        """
        chosen: list[int] = []  # what represents each letter
        kept: dict[int, Symmetries] = {}
        for i in range(self.count):
            tick()
            matches = [self.matches[s][i] for s in current]
            least = min((match.target for match in matches), default=i)
            chosen.append(chosen[least] if least < i else i)
            if least >= i:
                fixing = {match.symmetry for match in matches if match.target == i}
                kept[i] = tuple(sorted(j for j in fixing if j is not None))
        counts = Counter(chosen)
        return [(i, counts[i], symmetries) for i, symmetries in kept.items()]

    def preimages(self, half: HalfSpace) -> list[HalfSpace]:
        """u·S(x) ≤ t, for each S."""
        return [
            half._replace(u=s.turned_back(half.u), t=half.t - dot(half.u, s.anchor))
            for s in self.maps
        ]
