// Saturated unicast on ns-3, for the figures in internal/world/radio/peer_test.go. It prints the throughput in Mbit/s.
// 802.11b at 2 Mbit/s on a 250 m disk carries 1500-byte frames, either along a chain with fixed routes, or from
// senders on a circle to its centre.
#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/wifi-module.h>

using namespace ns3;

int main(int argc, char** argv) {
  uint32_t hops = 0, senders = 0;
  bool rts = false;
  CommandLine flags;
  flags.AddValue("hops", "the length of the chain", hops);
  flags.AddValue("senders", "how many stand on the circle", senders);
  flags.AddValue("rts", "use RTS and CTS for every frame", rts);
  flags.Parse(argc, argv);

  // Node 0 is the sink.
  NodeContainer nodes(hops + senders + 1);
  auto places = CreateObject<ListPositionAllocator>();
  places->Add(Vector(0, 0, 0));
  for (uint32_t i = 1; i <= hops; i++) places->Add(Vector(200.0 * i, 0, 0));
  for (uint32_t i = 0; i < senders; i++) places->Add(Vector(200 * cos(2 * M_PI * i / senders), 200 * sin(2 * M_PI * i / senders), 0));
  MobilityHelper mobility;
  mobility.SetPositionAllocator(places);
  mobility.Install(nodes);

  YansWifiChannelHelper air;
  air.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
  air.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
  YansWifiPhyHelper phy;
  phy.SetChannel(air.Create());
  WifiHelper wifi;
  wifi.SetStandard(WIFI_STANDARD_80211b);
  StringValue rate("DsssRate2Mbps");
  wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", rate, "ControlMode", rate,
                               "RtsCtsThreshold", UintegerValue(rts ? 0 : 65535));
  NetDeviceContainer radios = wifi.Install(phy, WifiMacHelper(), nodes);

  const uint32_t bytes = 1500;
  const Time length = Seconds(60);
  uint64_t received = 0;
  auto forward = [&](uint32_t from) { radios.Get(from)->Send(Create<Packet>(bytes), radios.Get(hops ? from - 1 : 0)->GetAddress(), 0x0800); };
  for (uint32_t i = 0; i < nodes.GetN(); i++) {
    radios.Get(i)->SetReceiveCallback(NetDevice::ReceiveCallback([&, i](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
      i == 0 ? void(received++) : forward(i);
      return true;
    }));
    for (Time at = MicroSeconds(700 * i); (hops ? i == hops : i > 0) && at < length; at += MilliSeconds(5)) {
      Simulator::Schedule(at, [&, i] { forward(i); });
    }
  }
  Simulator::Stop(length);
  Simulator::Run();
  printf("%.3f\n", received * bytes * 8 / length.GetSeconds() / 1e6);
  Simulator::Destroy();
}
