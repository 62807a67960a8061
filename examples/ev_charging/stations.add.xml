<additional>
    <!-- The power is each vehicle's, in W. -->
    <chargingStation id="market" lane="A0B0_0" startPos="40" endPos="140" power="50000" efficiency="1"/>
    <chargingStation id="station" lane="B1C1_0" startPos="40" endPos="140" power="50000" efficiency="1"/>
    <chargingStation id="school" lane="C0B0_0" startPos="40" endPos="140" power="50000" efficiency="1"/>
</additional>
