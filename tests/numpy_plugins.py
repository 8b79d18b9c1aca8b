"""Checks that NumPy's global generator belongs to the game that is being played.

Run it with a Python that has NumPy: python tests/numpy_plugins.py PATH/TO/tournament
"""

import json
import pathlib
import shutil
import subprocess
import sys
import tempfile

HELPER = pathlib.Path(__file__).resolve().parents[1] / "strategies/plugins/tournament.py"
SAMPLER = """{head}
class P(tournament.Gambler):
    def choose(self):
        {choose}
    def observe(self, arm, cost):
        pass
tournament.serve(P)
"""
BOTH = "import numpy as np, tournament"
SEED = "self.random.getrandbits(32)"
#: Each pulls either arm with probability 1/2.
FAIR = [
    (BOTH, "return np.random.randint(2)"),
    ("import tournament, numpy as np", "return np.random.normal() < 0"),
    ("from numpy.random import rand\nimport tournament", "return rand() < 0.5"),
    ("import tournament", "import numpy as np; return np.random.randint(2)"),
    (f"{BOTH}\nARMS = np.random.permutation(1000) % 2", "return np.random.choice(ARMS)"),
    (
        "import numpy as np\nARMS = np.random.permutation(1000) % 2\nimport tournament",
        "return np.random.choice(ARMS)",
    ),
    (BOTH, "return (np.random.rand() < 0.5) != (self.random.random() < 0.5)"),
    # As before NumPy 1.24.
    (
        "import numpy.random as nr\nvars(nr).pop('set_bit_generator', 0)\nimport tournament",
        "return nr.normal() < 0",
    ),
    # The manual's advice.
    (BOTH, "return np.random.default_rng(self.random.getrandbits(64)).integers(self.arms)"),
]


def tournament(head: str, choose: str, *arguments: str) -> str:
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        shutil.copy(HELPER, folder)
        (folder / "p.py").write_text(SAMPLER.format(head=head, choose=choose))
        (folder / "l.ron").write_text(
            "(arms: 2, rounds: 9, games: 150, timeout: 120, casinos: [Bernoulli(means: [0, 1])],"
            f" gamblers: [Program(command: {json.dumps([sys.executable, 'p.py'])})])"
        )
        command = [sys.argv[1], *arguments, str(folder / "l.ron")]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    for head, choose in FAIR:
        one = tournament(head, choose, "run", "--format=json", "--threads=1")
        assert tournament(head, choose, "run", "--format=json", "--threads=3") == one, choose
        [match] = json.loads(one)["matches"]
        assert abs(match["mean"] - 4.5) < 4 * match["se"], choose
        assert "passes the contract" in tournament(head, choose, "check"), choose

    seeded = f"np.random.seed({SEED}); return np.random.normal() < 0"
    own = f"return np.random.RandomState({SEED}).normal() < 0"
    assert tournament(BOTH, seeded, "run") == tournament(BOTH, own, "run")
    print("NumPy's generator belongs to the game.")


if __name__ == "__main__":
    main()
