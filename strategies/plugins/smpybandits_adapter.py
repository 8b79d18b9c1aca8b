"""Enters a SMPyBandits policy in a league. 126 of its 141 classes can enter.

    pip install SMPyBandits==0.9.7 numpy==1.26.4 scipy==1.11.4 matplotlib

    Program(command: ["python3", "smpybandits_adapter.py"],
            params: {"policy": "Exp3", "gamma": 0.1})

`policy` names a class in SMPyBandits.Policies, and the other parameters go to its constructor.
A policy that needs the horizon takes params: {"policy": "MOSSH", "horizon": "T"}.
"""

import copy
import os
from typing import Any

import tournament

os.environ.setdefault("MPLBACKEND", "Agg")

import numpy  # noqa: E402
from SMPyBandits import Policies  # noqa: E402


class Policy(tournament.Gambler):
    """A sampler: the policies draw their own arms, and announce no odds."""

    def __init__(self) -> None:
        options = dict(self.params)
        if "policy" not in options:
            raise ValueError('name a policy, as in params: {"policy": "Exp3"}')
        self.reseed()
        self.policy: Any = getattr(Policies, options.pop("policy"))(self.arms, **options)
        self.policy.startGame()

    def reseed(self) -> None:
        # The policies draw from NumPy's global generator. Published results rest on these seeds.
        numpy.random.seed(self.random.getrandbits(32))

    def choose(self) -> int:
        self.reseed()
        # Some policies change state when they choose, so an estimate's draws are made on a copy.
        policy = copy.deepcopy(self.policy) if self.probing else self.policy
        return int(policy.choice())

    def observe(self, arm: int, cost: float) -> None:
        self.reseed()
        self.policy.getReward(arm, 1 - cost)


if __name__ == "__main__":
    tournament.serve(Policy)
