// The reach of each rate on ns-3 with its preamble detection off, for the figures in internal/world/radio/power_test.go.
// It prints the distance in metres at which half of the 1500-byte broadcasts from a sender of 16 dBm arrive.
#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/wifi-module.h>

using namespace ns3;

double DeliveryAt(double metres, const std::string& mode, const std::string& propagation) {
  NodeContainer nodes(2);
  MobilityHelper().Install(nodes);
  nodes.Get(1)->GetObject<MobilityModel>()->SetPosition({metres, 0, 0});

  YansWifiChannelHelper air;
  air.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
  DoubleValue frequency(2.412e9);
  if (propagation == "FreeSpace") {
    air.AddPropagationLoss("ns3::FriisPropagationLossModel", "Frequency", frequency);
  } else if (propagation == "TwoRayGround") {
    air.AddPropagationLoss("ns3::TwoRayGroundPropagationLossModel", "Frequency", frequency, "HeightAboveZ", DoubleValue(1.5));
  } else {
    air.AddPropagationLoss("ns3::LogDistancePropagationLossModel");
  }
  YansWifiPhyHelper phy;
  phy.SetChannel(air.Create());
  phy.DisablePreambleDetectionModel();
  for (auto attribute : {"TxPowerStart", "TxPowerEnd"}) phy.Set(attribute, DoubleValue(16));
  WifiHelper wifi;
  wifi.SetStandard(mode[0] == 'D' ? WIFI_STANDARD_80211b : WIFI_STANDARD_80211g);
  wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "NonUnicastMode", StringValue(mode));
  NetDeviceContainer radios = wifi.Install(phy, WifiMacHelper(), nodes);

  const int frames = 200;
  int received = 0;
  radios.Get(1)->SetReceiveCallback(NetDevice::ReceiveCallback([&](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
    received++;
    return true;
  }));
  for (int i = 0; i < frames; i++) {
    Simulator::Schedule(MilliSeconds(20 * i), [&] { radios.Get(0)->Send(Create<Packet>(1500), radios.Get(0)->GetBroadcast(), 0x0800); });
  }
  Simulator::Run();
  Simulator::Destroy();
  return double(received) / frames;
}

int main(int argc, char** argv) {
  std::string propagation = "LogDistance";
  CommandLine flags;
  flags.AddValue("propagation", "as in hoplab's manifests", propagation);
  flags.Parse(argc, argv);

  for (std::string mode : {"DsssRate1", "DsssRate2", "DsssRate5_5", "DsssRate11", "ErpOfdmRate6", "ErpOfdmRate9", "ErpOfdmRate12",
                           "ErpOfdmRate18", "ErpOfdmRate24", "ErpOfdmRate36", "ErpOfdmRate48", "ErpOfdmRate54"}) {
    double near = 10, far = 10000;
    while (far / near > 1.002) {
      double middle = std::sqrt(near * far);
      (DeliveryAt(middle, mode + "Mbps", propagation) > 0.5 ? near : far) = middle;
    }
    printf("%s %.1f\n", mode.c_str(), std::sqrt(near * far));
  }
}
