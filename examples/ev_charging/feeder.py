"""A low-voltage grid in pandapower: one transformer, and a cable to each charging station and the households
beside it. This file knows nothing of devsbus."""

from collections.abc import Mapping

import pandapower

CABLE_KM = {"market": 0.08, "station": 0.15, "school": 0.12}
HOUSEHOLDS_MW = 0.05


class Feeder:
    def __init__(self) -> None:
        self.net = net = pandapower.create_empty_network()
        supply, busbar = pandapower.create_bus(net, vn_kv=20), pandapower.create_bus(net, vn_kv=0.4)
        pandapower.create_ext_grid(net, supply, vm_pu=1.02)
        pandapower.create_transformer(net, supply, busbar, "0.4 MVA 20/0.4 kV")

        self.chargers = {}
        for station, length in CABLE_KM.items():
            end = pandapower.create_bus(net, vn_kv=0.4)
            pandapower.create_line(net, busbar, end, length, "NAYY 4x150 SE", parallel=2)
            pandapower.create_load(net, end, p_mw=HOUSEHOLDS_MW, q_mvar=0.3 * HOUSEHOLDS_MW)
            self.chargers[station] = pandapower.create_load(net, end, p_mw=0)

    def solve(self, kilowatts: Mapping[str, float]) -> tuple[float, float]:
        """The transformer's loading in per cent, and the lowest voltage per unit, with that power at the stations."""
        for station, power in kilowatts.items():
            self.net.load.at[self.chargers[station], "p_mw"] = power / 1000
        pandapower.runpp(self.net, numba=False)
        return float(self.net.res_trafo.loading_percent.iloc[0]), float(self.net.res_bus.vm_pu.min())
