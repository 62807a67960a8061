<routes>
    <vType id="petrol"/>
    <vType id="electric" emissionClass="Energy/unknown" mass="1800">
        <param key="has.battery.device" value="true"/>
        <param key="device.battery.capacity" value="40000"/>
        <param key="device.battery.chargeLevel" value="12000"/>
    </vType>

    <!-- Each driver parks for seven minutes, and takes whatever charge there is. -->
    <route id="by_market" edges="left0A0 A0B0 B0C0 C0right0">
        <stop chargingStation="market" duration="420" parking="true"/>
    </route>
    <route id="by_station" edges="left1A1 A1B1 B1C1 C1right1">
        <stop chargingStation="station" duration="420" parking="true"/>
    </route>
    <route id="by_school" edges="right0C0 C0B0 B0A0 A0left0">
        <stop chargingStation="school" duration="420" parking="true"/>
    </route>
    <route id="through" edges="left1A1 A1B1 B1B0 B0C0 C0right0"/>

    <flow id="market" type="electric" route="by_market" begin="0" end="700" probability="0.011"/>
    <flow id="station" type="electric" route="by_station" begin="0" end="700" probability="0.011"/>
    <flow id="school" type="electric" route="by_school" begin="0" end="700" probability="0.011"/>
    <flow id="through" type="petrol" route="through" begin="0" end="1200" probability="0.1"/>
</routes>
