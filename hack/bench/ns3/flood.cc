// The benchmark's peer: flooding on ns-3, with no IP stack, so that ns-3 is as quick as it can be.
// It prints its results as JSON, under hoplab's names.
#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/propagation-module.h>
#include <ns3/wifi-module.h>

#include <cmath>
#include <iostream>
#include <vector>

using namespace ns3;

namespace {

constexpr double kRange = 250, kFrequency = 2.412e9, kAntennaHeight = 1.5, kSensitivityDbm = -82;
constexpr uint32_t kIpAndUdpBytes = 28;

struct Work {
  std::string trace, standard = "802.11b", propagation = "Disk", errorModel;
  uint32_t terminals = 0, members = 0, sources = 0, payloadBytes = 0;
  double rateMbps = 2, packetsPerSecond = 0, fadingM = 0, oddRange = 0, txPowerDBm = NAN;
  bool states = false;  // whether to add up the time spent sending and receiving
  Time start, stop, duration, jitter;
};

Ptr<PropagationLossModel> LossModel(const std::string& name) {
  if (name == "Disk") return CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(kRange));
  if (name == "FreeSpace") return CreateObjectWithAttributes<FriisPropagationLossModel>("Frequency", DoubleValue(kFrequency));
  if (name == "LogDistance") return CreateObject<LogDistancePropagationLossModel>();
  NS_ABORT_MSG_IF(name != "TwoRayGround", "unknown propagation " << name);
  return CreateObjectWithAttributes<TwoRayGroundPropagationLossModel>("Frequency", DoubleValue(kFrequency),
                                                                      "HeightAboveZ", DoubleValue(kAntennaHeight));
}

// The transmit power at which a signal falls to the receiver's sensitivity at the range.
double PowerForRange(Ptr<PropagationLossModel> loss) {
  auto here = CreateObject<ConstantPositionMobilityModel>(), there = CreateObject<ConstantPositionMobilityModel>();
  there->SetPosition({kRange, 0, 0});
  return kSensitivityDbm - loss->CalcRxPower(0, here, there);
}

NetDeviceContainer InstallRadios(const Work& work, const NodeContainer& nodes) {
  auto loss = LossModel(work.propagation);
  auto channel = CreateObject<YansWifiChannel>();
  channel->SetPropagationLossModel(loss);
  channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
  YansWifiPhyHelper phy;
  phy.SetChannel(channel);
  if (work.propagation != "Disk") {
    for (auto attribute : {"TxPowerStart", "TxPowerEnd"}) phy.Set(attribute, DoubleValue(PowerForRange(loss)));
  }

  if (!std::isnan(work.txPowerDBm)) {
    phy.DisablePreambleDetectionModel();
    for (auto attribute : {"TxPowerStart", "TxPowerEnd"}) phy.Set(attribute, DoubleValue(work.txPowerDBm));
  }
  if (!work.errorModel.empty()) phy.SetErrorRateModel("ns3::" + work.errorModel);

  bool ofdm = work.standard == "802.11g";
  std::string rate = work.rateMbps == 5.5 ? "5_5" : std::to_string(int(work.rateMbps));
  StringValue mode((ofdm ? "ErpOfdmRate" : "DsssRate") + rate + "Mbps");
  WifiHelper helper;
  helper.SetStandard(ofdm ? WIFI_STANDARD_80211g : WIFI_STANDARD_80211b);
  helper.SetRemoteStationManager("ns3::ConstantRateWifiManager", "NonUnicastMode", mode);
  WifiMacHelper adhoc;
  adhoc.SetType("ns3::AdhocWifiMac");
  NetDeviceContainer radios = helper.Install(phy, adhoc, nodes);

  for (uint32_t i = 1; work.oddRange > 0 && i < radios.GetN(); i += 2) {
    auto radio = DynamicCast<WifiNetDevice>(radios.Get(i))->GetPhy();
    double dbm = radio->GetTxPowerStart() + 30 * std::log10(work.oddRange / 250);  // for LogDistance
    radio->SetTxPowerStart(dbm);
    radio->SetTxPowerEnd(dbm);
  }
  if (work.fadingM > 0) {  // only now, since the transmit power follows the mean
    DoubleValue m(work.fadingM);
    loss->SetNext(CreateObjectWithAttributes<NakagamiPropagationLossModel>("m0", m, "m1", m, "m2", m));
  }
  return radios;
}

// A packet is known by the identifier that ns-3 gives it, which its copies keep.
class Flood {
 public:
  Flood(const Work& work, NetDeviceContainer devices) : work_(work), devices_(devices) {
    for (auto device = devices.Begin(); device != devices.End(); ++device) {
      (*device)->SetReceiveCallback(MakeCallback(&Flood::Hear, this));
      auto phy = DynamicCast<WifiNetDevice>(*device)->GetPhy();
      phy->TraceConnectWithoutContext("PhyTxPsduBegin", MakeCallback(&Flood::Count, this));
      if (work.states) phy->GetState()->TraceConnectWithoutContext("State", MakeCallback(&Flood::AddState, this));
    }
    Simulator::Schedule(work.start, &Flood::Originate, this);
  }

  void Print() const {
    std::cout << "{\"packetsSent\": " << packets_.size()
              << ", \"deliveryRatio\": " << double(deliveries_) / packets_.size() / (work_.members - 1)
              << ", \"meanDelayMs\": " << (deliveries_ ? delay_.GetSeconds() * 1e3 / deliveries_ : 0)
              << ", \"dataTransmissions\": " << transmissions_;
    if (work_.states) {
      std::cout << ", \"transmitSeconds\": " << sending_.GetSeconds() << ", \"receiveSeconds\": " << receiving_.GetSeconds();
    }
    std::cout << "}\n";
  }

 private:
  struct Record {
    Time sent;
    std::vector<bool> reached;
  };

  // The sources take turns, which spreads them evenly over a packet interval.
  void Originate() {
    uint32_t source = packets_.size() % work_.sources;
    auto packet = Create<Packet>(work_.payloadBytes + kIpAndUdpBytes);
    auto& record = packets_[packet->GetUid()] = {Simulator::Now(), std::vector<bool>(work_.terminals)};
    record.reached[source] = true;
    Offer(devices_.Get(source), packet);
    Time next = work_.start + Seconds(packets_.size() / (work_.packetsPerSecond * work_.sources));
    if (next < work_.stop) Simulator::Schedule(next - Simulator::Now(), &Flood::Originate, this);
  }

  bool Hear(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t, const Address&) {
    uint32_t terminal = device->GetNode()->GetId();
    Record& record = packets_.at(packet->GetUid());
    if (!record.reached[terminal]) {
      record.reached[terminal] = true;
      if (terminal < work_.members) {
        ++deliveries_;
        delay_ += Simulator::Now() - record.sent;
      }
      Simulator::Schedule(work_.jitter * random_->GetValue(), &Flood::Offer, device, packet->Copy());
    }
    return true;
  }

  static void Offer(Ptr<NetDevice> device, Ptr<Packet> packet) { device->Send(packet, device->GetBroadcast(), 0x0800); }

  void Count(WifiConstPsduMap, WifiTxVector, double) { ++transmissions_; }

  // ns-3 enters RX only after the preamble and header, which hoplab counts as receiving.
  void AddState(Time, Time length, WifiPhyState state) {
    if (state == WifiPhyState::TX) sending_ += length;
    if (state == WifiPhyState::RX) receiving_ += length + MicroSeconds(work_.standard == "802.11g" ? 20 : 192);
  }

  const Work work_;
  const NetDeviceContainer devices_;
  const Ptr<UniformRandomVariable> random_ = CreateObject<UniformRandomVariable>();
  std::unordered_map<uint64_t, Record> packets_;
  uint64_t deliveries_ = 0, transmissions_ = 0;
  Time delay_, sending_, receiving_;
};

}  // namespace

int main(int argc, char** argv) {
  Work work;
  CommandLine flags;
#define FLAG(name) flags.AddValue(#name, "as in hoplab's manifests", work.name)
  FLAG(trace), FLAG(standard), FLAG(rateMbps), FLAG(propagation), FLAG(terminals), FLAG(members), FLAG(sources);
  FLAG(payloadBytes), FLAG(packetsPerSecond), FLAG(start), FLAG(stop), FLAG(duration), FLAG(jitter);
  FLAG(fadingM), FLAG(oddRange), FLAG(errorModel), FLAG(states), FLAG(txPowerDBm);
  flags.Parse(argc, argv);

  NodeContainer nodes(work.terminals);
  Ns2MobilityHelper(work.trace).Install();
  Flood flood(work, InstallRadios(work, nodes));
  Simulator::Stop(work.duration);
  Simulator::Run();
  flood.Print();
  Simulator::Destroy();
}
