"""Plays SMPyBandits' policies through the adapter, beside the built-in Exp3.

Run it with a Python that has SMPyBandits: python tests/smpybandits.py PATH/TO/tournament
"""

import json
import math
import pathlib
import subprocess
import sys
import tempfile

ADAPTER = pathlib.Path(__file__).resolve().parents[1] / "strategies/plugins/smpybandits_adapter.py"


def policy(name, **params):
    command = json.dumps([sys.executable, str(ADAPTER)])
    return f"Program(command: {command}, params: {json.dumps({'policy': name, **params})})"


def tournament(arguments, size, gamblers):
    with tempfile.TemporaryDirectory() as folder:
        league = pathlib.Path(folder, "league.ron")
        league.write_text(
            f"(arms: 2, {size}, timeout: 120, gamblers: [{', '.join(gamblers)}],"
            " casinos: [Bernoulli(means: [0.3, 0.6])])"
        )
        command = [sys.argv[1], *arguments, league]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def distance(a, b):
    return abs(a["mean"] - b["mean"]) / math.hypot(a["se"], b["se"])


def main():
    gamblers = [policy("Exp3", gamma=0.1), "Exp3(estimator: Gain, gamma: [0.1, 0.3])"]
    results = tournament(["run", "--format=json"], "rounds: 1000, games: 384", gamblers)
    theirs, ours, mistuned = json.loads(results)["matches"]
    for name, match in [("SMPyBandits' Exp3", theirs), ("Our Exp3", ours)]:
        print(f"{name}: {match['mean']:.2f} ± {match['se']:.2f}")
    assert distance(theirs, ours) < 4
    assert distance(theirs, mistuned) > 4, "the comparison is too weak to fail"

    others = [policy("Exp3", gamma=0.1), policy("UCB"), policy("Thompson")]
    others.append(policy("MOSSH", horizon="T"))
    assert tournament(["check"], "rounds: 50", others).count("passes the contract") == 4

    with tempfile.TemporaryDirectory() as out:
        tournament(["run", "--out", out], "rounds: 5, games: 2", [policy("UCB")])
        [seen] = json.loads(pathlib.Path(out, "reads.json").read_text())["programs"].values()
        assert not seen["incomplete"], "loading its packages must not cast doubt on saved games"
    print("The adapter passes.")


if __name__ == "__main__":
    main()
