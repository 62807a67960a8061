<routes>
    <vType id="car" sigma="0.5" speedDev="0"/>
    <vType id="lorry" vClass="truck" maxSpeed="11" sigma="0.5" speedDev="0"/>

    <!-- The road from the west comes in by left0A0, and the road to it goes out by A0left0. -->
    <route id="to_west" edges="right0B0 B0A0 A0left0"/>
    <route id="across" edges="right1B1 B1B0 B0right0"/>
    <route id="to_works" edges="left0A0 A0B0 B0right0"/>
    <route id="to_market" edges="left0A0 A0A1 A1B1 B1right1"/>
    <route id="and_back" edges="left0A0 A0A1 A1B1 B1B0 B0A0 A0left0"/>

    <flow id="east_commuter" type="car" route="to_west" begin="0" end="600" probability="0.08"/>
    <flow id="east_local" type="car" route="across" begin="0" end="600" probability="0.05"/>
</routes>
