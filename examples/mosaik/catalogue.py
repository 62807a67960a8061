"""The simulators that village.yaml may name. Each is installed from PyPI, and runs unchanged."""

import devsbus.mosaik

weather = devsbus.mosaik.model("mosaik_csv:CSV")
households = devsbus.mosaik.model("mosaik_components.household.mosaik:Simulator")
pv = devsbus.mosaik.model("mosaik_components.pv.pvsimulator:PVSimulator")
grid = devsbus.mosaik.model("mosaik_components.pandapower:Simulator")
writer = devsbus.mosaik.model("mosaik_csv_writer:CSVWriter")
