/* One run of the ns-3 benchmark: one scheduler on one fading trace. Prints a JSON object. */
#include "adapters/ns3/relay.h"
#include "ns3_trace.h"

#include <ns3/boolean.h>
#include <ns3/command-line.h>
#include <ns3/component-carrier-enb.h>
#include <ns3/config.h>
#include <ns3/constant-position-mobility-model.h>
#include <ns3/enum.h>
#include <ns3/ff-mac-scheduler.h>
#include <ns3/lte-amc.h>
#include <ns3/lte-common.h>
#include <ns3/lte-enb-mac.h>
#include <ns3/lte-enb-net-device.h>
#include <ns3/lte-helper.h>
#include <ns3/string.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>

using namespace ns3;

namespace
{

constexpr uint32_t N_UES = 10;
constexpr double UE_SPACING_M = 1000;
constexpr double WARM_UP_S = 0.5; /* every UE attaches, and the averages fill */

using Clock = std::chrono::steady_clock;

/* Stands between the MAC and any scheduler, and times its downlink calls. What the MAC and RLC do
 * with the result, from inside such a call, is left out. */
class Stopwatch : public ns3_adapter::RequestRelay, public ns3_adapter::IndicationRelay
{
  public:
    std::vector<double> tti_us;

    explicit Stopwatch(const Ptr<ComponentCarrierEnb> &carrier)
    {
        RequestRelay::next = carrier->GetFfMacScheduler()->GetFfMacSchedSapProvider();
        IndicationRelay::next = carrier->GetMac()->GetFfMacSchedSapUser();
        carrier->GetMac()->SetFfMacSchedSapProvider(this);
        carrier->GetFfMacScheduler()->SetFfMacSchedSapUser(this);
    }

    void SchedDlCqiInfoReq(const SchedDlCqiInfoReqParameters &reports) override
    {
        add(1, [&] { RequestRelay::SchedDlCqiInfoReq(reports); });
    }

    void SchedDlRlcBufferReq(const SchedDlRlcBufferReqParameters &report) override
    {
        add(1, [&] { RequestRelay::SchedDlRlcBufferReq(report); });
    }

    void SchedDlTriggerReq(const SchedDlTriggerReqParameters &trigger) override
    {
        add(1, [&] { RequestRelay::SchedDlTriggerReq(trigger); });
        tti_us.push_back(m_us);
        m_us = 0;
    }

    void SchedDlConfigInd(const SchedDlConfigIndParameters &subframe) override
    {
        add(-1, [&] { IndicationRelay::SchedDlConfigInd(subframe); });
    }

    double quantile_us(double share)
    {
        std::sort(tti_us.begin(), tti_us.end());
        return tti_us.at(static_cast<size_t>(share * static_cast<double>(tti_us.size())));
    }

  private:
    template <typename Call> void add(double sign, const Call &call)
    {
        const Clock::time_point start = Clock::now();
        call();
        m_us += sign * std::chrono::duration<double, std::micro>(Clock::now() - start).count();
    }

    double m_us = 0;
};

/* What one UE saw. */
struct Receiver {
    double bytes = 0;
    double new_blocks = 0, failed_new_blocks = 0;
    double rsrp_db = 0; /* summed, to show that all schedulers met the same fading */

    void on_pdu(uint16_t, uint8_t, uint32_t size, uint64_t)
    {
        bytes += size;
    }

    void on_block(PhyReceptionStatParameters block)
    {
        new_blocks += block.m_ndi;
        failed_new_blocks += block.m_ndi && !block.m_correctness;
    }

    void on_rsrp(uint16_t, uint16_t, double rsrp, double, uint8_t)
    {
        rsrp_db += 10 * std::log10(rsrp);
    }

    /* It stops the run if the UE has no bearer yet. */
    void listen(uint32_t node)
    {
        const std::string device = "/NodeList/" + std::to_string(node) + "/DeviceList/0/";
        const std::string phy = device + "ComponentCarrierMapUe/0/LteUePhy/";
        Config::ConnectWithoutContext(device + "LteUeRrc/DataRadioBearerMap/*/LteRlc/RxPDU",
                                      MakeCallback(&Receiver::on_pdu, this));
        Config::ConnectWithoutContext(phy + "DlSpectrumPhy/DlPhyReception",
                                      MakeCallback(&Receiver::on_block, this));
        Config::ConnectWithoutContext(phy + "ReportCurrentCellRsrpSinr",
                                      MakeCallback(&Receiver::on_rsrp, this));
    }
};

/* ns-3 takes a missing or short trace without a word, and delivers nothing. */
bool is_whole_trace(const std::string &path)
{
    std::ifstream file(path);
    size_t count = 0;
    for (double gain = 0; file >> gain;) {
        count++;
    }
    return file.eof() && count == size_t{TRACE_PRBS} * TRACE_SUBFRAMES;
}

Ptr<Node> node_at(double metres)
{
    const auto position = CreateObject<ConstantPositionMobilityModel>();
    position->SetPosition({metres, 0, 0});
    const auto node = CreateObject<Node>();
    node->AggregateObject(position);
    return node;
}

/* Node 0 is the eNB. Without an EPC, ns-3 keeps each bearer's buffer full. */
Ptr<ComponentCarrierEnb> build_cell(const Ptr<LteHelper> &helper, const std::string &trace)
{
    helper->SetFadingModel("ns3::TraceFadingLossModel");
    helper->SetFadingModelAttribute("TraceFilename", StringValue(trace));
    helper->SetEnbDeviceAttribute("DlBandwidth", UintegerValue(TRACE_PRBS));
    helper->SetEnbDeviceAttribute("UlBandwidth", UintegerValue(TRACE_PRBS));
    const NetDeviceContainer enb = helper->InstallEnbDevice(node_at(0));
    NetDeviceContainer ues;
    for (uint32_t ue = 1; ue <= N_UES; ue++) {
        ues.Add(helper->InstallUeDevice(node_at(ue * UE_SPACING_M)));
    }
    helper->AssignStreams(NetDeviceContainer(enb, ues), 1);
    helper->Attach(ues, enb.Get(0));
    helper->ActivateDataRadioBearer(ues, EpsBearer(EpsBearer::NGBR_VIDEO_TCP_DEFAULT));
    return DynamicCast<ComponentCarrierEnb>(
        enb.Get(0)->GetObject<LteEnbNetDevice>()->GetCcMap().at(0));
}

void run_for(double seconds)
{
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

void print_result(const std::vector<Receiver> &receivers, Stopwatch &stopwatch, double seconds)
{
    Receiver all;
    std::printf("{\"ue_mbps\": [");
    for (const Receiver &one : receivers) {
        std::printf("%s%.4f", &one == receivers.data() ? "" : ", ", one.bytes * 8e-6 / seconds);
        all.new_blocks += one.new_blocks;
        all.failed_new_blocks += one.failed_new_blocks;
        all.rsrp_db += one.rsrp_db;
    }
    std::printf("], \"first_tx_bler\": %.4f, \"tti_p50_us\": %.1f, \"tti_p99_us\": %.1f, "
                "\"fading_checksum\": %.2f}\n",
                all.failed_new_blocks / std::max(all.new_blocks, 1.0), stopwatch.quantile_us(0.5),
                stopwatch.quantile_us(0.99), all.rsrp_db);
}

} // namespace

int main(int argc, char **argv)
{
    std::string scheduler = "ns3::LtecsiFfMacScheduler";
    std::string trace;
    double seconds = 1;
    Config::SetDefault("ns3::LteAmc::AmcModel", EnumValue(LteAmc::MiErrorModel));
    /* A UE that dropped out in a deep fade would leave the schedulers with different cells. */
    Config::SetDefault("ns3::LteUePhy::EnableRlfDetection", BooleanValue(false));
    CommandLine arguments;
    arguments.AddValue("scheduler", "an FfMacScheduler type", scheduler);
    arguments.AddValue("trace", "a fading trace", trace);
    arguments.AddValue("seconds", "simulated time that is measured", seconds);
    arguments.Parse(argc, argv);
    if (!(seconds >= 0.1)) {
        std::fprintf(stderr, "--seconds must be at least 0.1\n");
        return 2;
    }
    if (!is_whole_trace(trace)) {
        std::fprintf(stderr, "--trace: '%s' is missing, or does not hold %d x %d numbers\n",
                     trace.c_str(), TRACE_PRBS, TRACE_SUBFRAMES);
        return 2;
    }

    const auto helper = CreateObject<LteHelper>();
    helper->SetSchedulerType(scheduler);
    Stopwatch stopwatch(build_cell(helper, trace));
    run_for(WARM_UP_S);

    std::vector<Receiver> receivers(N_UES);
    for (uint32_t ue = 0; ue < N_UES; ue++) {
        receivers[ue].listen(ue + 1);
    }
    stopwatch.tti_us.clear();
    run_for(seconds);
    print_result(receivers, stopwatch, seconds);
    Simulator::Destroy();
    return 0;
}
