"""Runs the scenario without control, and with control over a fast and a slow network, and draws the three."""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt

import devsbus

SCENARIO = Path(__file__).with_name("charging.yaml")

# The settings, and the colour.
CASES: dict[str, tuple[dict[str, float], str]] = {
    "No control": ({"control.gain": 0}, "#999999"),
    "Control over 32 kbit/s": ({"network.rate": 32000}, "#d55e00"),
    "Control over 1 Mbit/s": ({}, "#0072b2"),
}


def draw(results: dict[str, devsbus.Result], picture: Path) -> None:
    figure, (loading, delay) = plt.subplots(
        2, sharex=True, figsize=(9, 5.4), height_ratios=[5, 2], layout="constrained"
    )
    for name, result in results.items():
        style = {"color": CASES[name][1], "label": name, "linewidth": 1.4}
        readings = [row for row in result.trace if row.port == "reading"]
        loading.plot([row.time / 60 for row in readings], [row.value["loading"] for row in readings], **style)
        if name != "No control":
            limits = [row for row in result.trace if row.port == "to_market"]
            ages = [row.time - row.value["measured"] for row in limits]
            delay.plot([row.time / 60 for row in limits], ages, **style)

    loading.axhline(100, color="black", linewidth=0.8, linestyle=":")
    loading.annotate("rating", (0.2, 102), size=9)
    loading.set_title("The transformer's loading, %", loc="left")
    loading.legend(frameon=False, loc="upper left")
    delay.set_title("From a reading to its limit's arrival at a station, s", loc="left")
    delay.set(xlabel="Minutes", xlim=(0, 20), xticks=range(0, 21, 5))
    loading.set_ylim(bottom=0)
    for axes in (loading, delay):
        axes.grid(axis="y", color="#e8e8e8")
        axes.spines[["top", "right"]].set_visible(False)

    # With no date and no random names, the same runs give the same file.
    with plt.rc_context({"svg.hashsalt": "loading", "svg.fonttype": "none"}):
        figure.savefig(picture, dpi=110, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="an .svg or .png file to write")
    picture = parser.parse_args().picture

    results = {name: devsbus.run(SCENARIO, set=settings) for name, (settings, _) in CASES.items()}
    for name, result in results.items():
        print(f"{name}:", result.models["grid"], result.models["traffic"])
    draw(results, picture)


if __name__ == "__main__":
    main()
