<routes>
    <vType id="car" sigma="0.5" speedDev="0"/>
    <vType id="lorry" vClass="truck" maxSpeed="11" sigma="0.5" speedDev="0"/>

    <!-- The road from the east comes in by right0C0, and the road to it goes out by C0right0. -->
    <route id="to_east" edges="left0A0 A0B0 B0C0 C0right0"/>
    <route id="across" edges="left1A1 A1B1 B1B0 B0A0 A0left0"/>
    <route id="to_station" edges="right0C0 C0B0 B0A0 A0left0"/>
    <route id="to_school" edges="right0C0 C0C1 C1B1 B1A1 A1left1"/>
    <route id="and_back" edges="right0C0 C0C1 C1B1 B1B0 B0C0 C0right0"/>

    <flow id="west_commuter" type="car" route="to_east" begin="0" end="600" probability="0.12"/>
    <flow id="west_lorry" type="lorry" route="to_east" begin="0" end="600" period="75"/>
    <flow id="west_local" type="car" route="across" begin="0" end="600" probability="0.05"/>
</routes>
