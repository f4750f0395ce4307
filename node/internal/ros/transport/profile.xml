<?xml version="1.0" encoding="UTF-8"?>
<!-- UDP alone. For the loopback, it is what ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST means, without shared memory. -->
<dds xmlns="http://www.eprosima.com">
  <profiles>
    <transport_descriptors>
      <transport_descriptor>
        <transport_id>udp</transport_id>
        <type>UDPv4</type>
        <receiveBufferSize>{{.SocketSize}}</receiveBufferSize>
        {{- if .Loopback}}
        <maxInitialPeersRange>32</maxInitialPeersRange>
        <interfaceWhiteList><address>127.0.0.1</address></interfaceWhiteList>
        {{- end}}
      </transport_descriptor>
    </transport_descriptors>
    <participant profile_name="udp" is_default_profile="true">
      <rtps>
        <useBuiltinTransports>false</useBuiltinTransports>
        <userTransports><transport_id>udp</transport_id></userTransports>
        {{- if .Loopback}}
        <builtin>
          <!-- Naming a unicast locator and a peer turns multicast off. -->
          <metatrafficUnicastLocatorList><locator><udpv4><address>127.0.0.1</address></udpv4></locator></metatrafficUnicastLocatorList>
          <initialPeersList><locator><udpv4><address>127.0.0.1</address></udpv4></locator></initialPeersList>
        </builtin>
        {{- end}}
      </rtps>
    </participant>
  </profiles>
</dds>
