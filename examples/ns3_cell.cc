/*
 * One ns-3 cell with three UEs, scheduled by ltecsi. `make ns3` builds it as build/ns3/example.
 * Try --ns3::LtecsiFfMacScheduler::Policy=max-throughput.
 */
#include <ns3/command-line.h>
#include <ns3/config.h>
#include <ns3/constant-position-mobility-model.h>
#include <ns3/lte-helper.h>

#include <cstdio>

using namespace ns3;

static Ptr<Node> node_at(double metres)
{
    const auto position = CreateObject<ConstantPositionMobilityModel>();
    position->SetPosition({metres, 0, 0});
    const auto node = CreateObject<Node>();
    node->AggregateObject(position);
    return node;
}

static void count_pdu(double *bytes, uint16_t, uint8_t, uint32_t size, uint64_t)
{
    *bytes += size;
}

int main(int argc, char **argv)
{
    CommandLine().Parse(argc, argv);
    const auto helper = CreateObject<LteHelper>();
    helper->SetSchedulerType("ns3::LtecsiFfMacScheduler");

    const double metres[] = {1000, 5000, 10000};
    const NetDeviceContainer enb = helper->InstallEnbDevice(node_at(0));
    NetDeviceContainer ues;
    for (const double distance : metres) {
        ues.Add(helper->InstallUeDevice(node_at(distance)));
    }
    helper->Attach(ues, enb.Get(0));
    /* Without an EPC, ns-3 keeps each bearer's buffer full. */
    helper->ActivateDataRadioBearer(ues, EpsBearer(EpsBearer::NGBR_VIDEO_TCP_DEFAULT));
    Simulator::Stop(Seconds(0.2));
    Simulator::Run();

    double bytes[std::size(metres)] = {};
    for (uint32_t ue = 0; ue < ues.GetN(); ue++) {
        Config::ConnectWithoutContext(
            "/NodeList/" + std::to_string(ue + 1) +
                "/DeviceList/0/LteUeRrc/DataRadioBearerMap/*/LteRlc/RxPDU",
            MakeBoundCallback(count_pdu, &bytes[ue]));
    }
    const double seconds = 0.3;
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
    for (uint32_t ue = 0; ue < ues.GetN(); ue++) {
        std::printf("UE at %5.0f m: %5.2f Mbit/s\n", metres[ue], bytes[ue] * 8e-6 / seconds);
    }
    Simulator::Destroy();
    return 0;
}
