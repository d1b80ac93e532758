/* The scheduler inside ns-3's LTE stack, judged by what the UEs receive. Check gives each test its
 * own process, and so its own simulator. */
#include "adapters/ns3/scheduler.h"

#include <ns3/component-carrier-enb.h>
#include <ns3/config.h>
#include <ns3/constant-position-mobility-model.h>
#include <ns3/eps-bearer-tag.h>
#include <ns3/lte-enb-net-device.h>
#include <ns3/lte-enb-rrc.h>
#include <ns3/lte-helper.h>
#include <ns3/lte-ue-net-device.h>
#include <ns3/lte-ue-rrc.h>
#include <ns3/string.h>

#include <check.h>
#include <csignal>
#include <fstream>
#include <unistd.h>

extern "C" {
#include "support/suite.h"
}

using namespace ns3;

namespace
{

constexpr double NEAR = 100, FAR = 14000; /* in metres: CQI 15, and about 7 */
constexpr uint8_t TM1 = 0, TM3 = 2, FIRST_DATA_LCID = 3;

/* TS 36.213 Table 7.1.7.2.1-1 at I_TBS 26, for the 24 PRBs that ns-3 uses of 25. */
constexpr double PEAK_BYTES_PER_MS = 17568 / 8;

const EpsBearer best_effort(EpsBearer::NGBR_VIDEO_TCP_DEFAULT);

void set(const std::string &attribute, const std::string &value)
{
    Config::SetDefault("ns3::" + attribute, StringValue(value));
}

/* The scheduler reads the file when a Cell is made. */
struct PolicyFile {
    char path[32] = "/tmp/ltecsi-policy-XXXXXX";

    explicit PolicyFile(const char *text)
    {
        close(mkstemp(path));
        std::ofstream(path) << text;
        set("LtecsiFfMacScheduler::PolicyFile", path);
    }
    ~PolicyFile()
    {
        unlink(path);
    }
};

void run_ms(int ms)
{
    Simulator::Stop(MilliSeconds(ms));
    Simulator::Run();
}

Ptr<Node> node_at(double metres)
{
    const auto node = CreateObject<Node>();
    node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    node->GetObject<MobilityModel>()->SetPosition({metres, 0, 0});
    return node;
}

struct Ue {
    Ptr<LteUeNetDevice> device;
    uint16_t rnti = 0;
    std::map<uint8_t, double> rlc_bytes = {}, pdcp_packets = {}; /* by LCID */

    void on_rlc(uint16_t, uint8_t lcid, uint32_t size, uint64_t)
    {
        rlc_bytes[lcid] += size;
    }

    void on_pdcp(uint16_t, uint8_t lcid, uint32_t, uint64_t)
    {
        pdcp_packets[lcid]++;
    }
};

/* A cell of 25 PRBs whose UEs have attached. If `saturated`, ns-3 keeps their buffers full. */
struct Cell {
    Ptr<LteHelper> helper = CreateObject<LteHelper>();
    Ptr<LteEnbNetDevice> enb;
    Ptr<LtecsiFfMacScheduler> scheduler;
    std::vector<Ue> ues;

    explicit Cell(const std::vector<double> &metres,
                  const std::vector<EpsBearer> &bearers = {best_effort}, bool saturated = true)
    {
        helper->SetSchedulerType("ns3::LtecsiFfMacScheduler");
        enb = helper->InstallEnbDevice(node_at(0)).Get(0)->GetObject<LteEnbNetDevice>();
        scheduler = DynamicCast<LtecsiFfMacScheduler>(
            DynamicCast<ComponentCarrierEnb>(enb->GetCcMap().at(0))->GetFfMacScheduler());
        for (const double distance : metres) {
            const Ptr<NetDevice> device = helper->InstallUeDevice(node_at(distance)).Get(0);
            ues.push_back({device->GetObject<LteUeNetDevice>()});
            ues.back().device->GetRrc()->SetUseRlcSm(saturated);
            helper->Attach(device, enb);
            for (const EpsBearer &bearer : bearers) {
                helper->ActivateDataRadioBearer(device, bearer);
            }
        }
        run_ms(150);
        for (Ue &ue : ues) {
            ck_assert_int_eq(ue.device->GetRrc()->GetState(), LteUeRrc::CONNECTED_NORMALLY);
            ue.rnti = ue.device->GetRrc()->GetRnti();
            const std::string path = "/NodeList/" + std::to_string(ue.device->GetNode()->GetId()) +
                                     "/DeviceList/0/LteUeRrc/DataRadioBearerMap/*/";
            Config::ConnectWithoutContext(path + "LteRlc/RxPDU", MakeCallback(&Ue::on_rlc, &ue));
            Config::ConnectWithoutContextFailSafe(path + "LtePdcp/RxPDU",
                                                  MakeCallback(&Ue::on_pdcp, &ue));
        }
    }

    /* Runs on, and gives a bearer's rate in that time as a share of one layer's peak. */
    double share(int ms, size_t ue = 0, uint8_t lcid = FIRST_DATA_LCID)
    {
        for (Ue &one : ues) {
            one.rlc_bytes.clear();
        }
        run_ms(ms);
        return ues[ue].rlc_bytes[lcid] / (ms * PEAK_BYTES_PER_MS);
    }

    void send(const Ue &ue, uint8_t lcid, uint32_t size) const
    {
        std::vector<uint8_t> bytes(size);
        bytes[0] = 0x45; /* the UE's device takes only IP */
        const auto packet = Create<Packet>(bytes.data(), size);
        packet->AddPacketTag(EpsBearerTag(ue.rnti, static_cast<uint8_t>(lcid - 2)));
        enb->GetRrc()->SendData(packet);
    }

    ltecsi_sched_counters counters() const
    {
        ltecsi_sched_counters totals = {};
        ck_assert_int_eq(ltecsi_sched_get_counters(scheduler->GetLibrary(), 0, &totals), LTECSI_OK);
        return totals;
    }
};

/* Beside the PBCH and the synchronisation signals, the top MCS would be above code rate 0.93. */
void expect_peak(double share, double layers)
{
    ck_assert_double_le(share, layers);
    ck_assert_double_ge(share, 0.94 * layers);
}

START_TEST(a_near_ue_gets_the_peak_rate_of_each_mode)
{
    set("LteEnbRrc::DefaultTransmissionMode", std::to_string(_i));
    const double layers_of_mode[] = {1, 1, 2, 2, 2, 1, 1};
    expect_peak(Cell({NEAR}).share(100), layers_of_mode[_i]);
}
END_TEST

/* Random access, SRB0 and SRB1 go over the air too, and the uplink carries AM's status reports. */
START_TEST(every_packet_of_several_bearers_arrives)
{
    const bool acknowledged = _i & 1;
    set("LteHelper::UseIdealRrc", "false");
    set("LteEnbRrc::EpsBearerToRlcMapping", acknowledged ? "RlcAmAlways" : "RlcUmAlways");
    set("LteEnbRrc::DefaultTransmissionMode", std::to_string(_i & 2 ? TM3 : TM1));
    Cell cell({NEAR, 2000, 4000}, {best_effort, best_effort, best_effort}, false);
    uint64_t seed = 1;
    const int bursts = 30;
    for (int burst = 0; burst < bursts; burst++) {
        for (const Ue &ue : cell.ues) {
            for (uint8_t lcid = FIRST_DATA_LCID; lcid < FIRST_DATA_LCID + 3; lcid++) {
                cell.send(ue, lcid, 40 + random_below(&seed, 1400));
            }
        }
        run_ms(8);
    }
    run_ms(60);
    for (Ue &ue : cell.ues) {
        for (uint8_t lcid = FIRST_DATA_LCID; lcid < FIRST_DATA_LCID + 3; lcid++) {
            ck_assert_double_eq(ue.pdcp_packets[lcid], bursts);
        }
    }
    /* A grant that RLC leaves empty gets no HARQ result. */
    ck_assert_uint_le(cell.counters().timeouts, cell.counters().grants / 20);
    ck_assert_uint_eq(cell.counters().waiting_bytes, 0);
}
END_TEST

START_TEST(harq_delivers_each_failed_block_once)
{
    set("LtecsiFfMacScheduler::LinkAdapter", "outer-loop"); /* it fails as often as it may */
    set("LtecsiFfMacScheduler::TargetBler", "0.5");
    set("LteEnbRrc::DefaultTransmissionMode", std::to_string(_i ? TM3 : TM1));
    Cell cell({FAR});
    const ltecsi_sched_counters before = cell.counters();
    const double received = cell.share(600) * 600 * PEAK_BYTES_PER_MS;
    const ltecsi_sched_counters after = cell.counters();
    ck_assert_uint_gt(after.retransmitted_blocks - before.retransmitted_blocks, 100);
    ck_assert_uint_eq(after.timeouts, 0);
    ck_assert_uint_eq(after.refused, 0);
    /* The two counts are a round trip apart. */
    const auto acknowledged = static_cast<double>(after.delivered_bytes - before.delivered_bytes);
    ck_assert_double_eq_tol(received / acknowledged, 1, 0.015);
}
END_TEST

START_TEST(the_transmission_mode_changes_both_ways)
{
    set("LteHelper::UseIdealRrc", _i ? "true" : "false");
    Cell cell({NEAR});
    cell.scheduler->TransmissionModeConfigurationUpdate(cell.ues[0].rnti, TM3);
    run_ms(50);
    expect_peak(cell.share(100), 2);
    cell.scheduler->TransmissionModeConfigurationUpdate(cell.ues[0].rnti, TM1);
    run_ms(50);
    expect_peak(cell.share(100), 1);
}
END_TEST

START_TEST(a_released_ue_leaves_the_cell_to_the_other)
{
    set("LteUeRrc::T310", "50ms");
    set("LteUeRrc::N310", "1");
    Cell cell({NEAR, NEAR});
    ck_assert_double_eq_tol(cell.share(200), 0.5, 0.05);
    cell.ues[1].device->GetNode()->GetObject<MobilityModel>()->SetPosition({1e6, 0, 0});
    run_ms(600);
    ltecsi_sched_counters counters = {};
    ck_assert_int_eq(
        ltecsi_sched_get_counters(cell.scheduler->GetLibrary(), cell.ues[1].rnti, &counters),
        LTECSI_ERR_UNKNOWN_UE);
    expect_peak(cell.share(100), 1);
}
END_TEST

START_TEST(a_bearer_gives_way_by_qci_until_the_other_is_released)
{
    Cell cell({NEAR}, {best_effort, EpsBearer(EpsBearer::NGBR_IMS)});
    expect_peak(cell.share(100, 0, FIRST_DATA_LCID + 1), 1);
    cell.enb->GetRrc()->GetUeManager(cell.ues[0].rnti)->ReleaseDataRadioBearer(2);
    run_ms(20);
    expect_peak(cell.share(100), 1);
}
END_TEST

START_TEST(the_policy_decides_what_a_far_ue_gets)
{
    set("LtecsiFfMacScheduler::Policy", _i ? "max-throughput" : "proportional-fair");
    const double far_share = Cell({NEAR, FAR}).share(200, 1);
    ck_assert(_i ? far_share == 0 : far_share > 0.1);
}
END_TEST

START_TEST(a_policy_file_reaches_link_adaptation)
{
    const PolicyFile file("link: {max_mcs: 9}\n");
    Cell cell({NEAR});
    ck_assert_double_eq_tol(cell.share(100), 3752.0 / 17568, 1e-6); /* I_TBS 9 on 24 PRBs */
}
END_TEST

START_TEST(bearers_of_one_priority_share)
{
    Cell cell({NEAR}, {best_effort, best_effort});
    ck_assert_double_eq_tol(cell.share(100), 0.5, 0.05);
    ck_assert_double_eq_tol(cell.share(100, 0, FIRST_DATA_LCID + 1), 0.5, 0.05);
}
END_TEST

START_TEST(a_gbr_bearer_keeps_to_its_maximum_only_if_asked)
{
    set("LtecsiFfMacScheduler::EnforceMbr", _i ? "true" : "false");
    GbrQosInformation rates;
    rates.gbrDl = 1000000;
    rates.mbrDl = 3000000;
    const double share = Cell({NEAR}, {EpsBearer(EpsBearer::GBR_CONV_VIDEO, rates)}).share(1000);
    if (_i) {
        ck_assert_double_eq_tol(share * PEAK_BYTES_PER_MS * 8, 3000, 90);
    } else {
        expect_peak(share, 1);
    }
}
END_TEST

START_TEST(a_ue_gets_the_share_of_its_slice_until_it_leaves)
{
    const PolicyFile file("scheduler: {slices: [{name: gold, min_percent: 75}]}\n");
    Cell cell({NEAR, NEAR, NEAR});
    cell.scheduler->SetSlice(cell.ues[0].rnti, "gold");
    ck_assert_double_eq_tol(cell.share(500), 0.75, 0.04);
    cell.scheduler->SetSlice(cell.ues[0].rnti, "");
    run_ms(500);
    ck_assert_double_eq_tol(cell.share(500), 1.0 / 3, 0.04);
}
END_TEST

START_TEST(an_unknown_slice_or_ue_stops_the_run)
{
    const Cell cell({NEAR});
    close(STDERR_FILENO);
    cell.scheduler->SetSlice(_i ? 999 : cell.ues[0].rnti, _i ? "" : "lead");
}
END_TEST

START_TEST(hard_frequency_reuse_keeps_to_its_part_of_the_band)
{
    set("LteHelper::FfrAlgorithm", "ns3::LteFrHardAlgorithm");
    set("LteFrHardAlgorithm::DlSubBandOffset", "16");
    set("LteFrHardAlgorithm::DlSubBandwidth", "8");
    set("LtecsiFfMacScheduler::UplinkScheduler", "ns3::PfFfMacScheduler");
    ck_assert_double_eq_tol(Cell({NEAR}).share(100), 5992.0 / 17568, 1e-6); /* on 8 PRBs */
}
END_TEST

/* Hard reuse closes RBGs to the cell, and strict reuse to one UE: this one may have only the part
 * that all cells share. */
START_TEST(strict_frequency_reuse_keeps_a_ue_to_its_part_of_the_band)
{
    set("LteHelper::FfrAlgorithm", "ns3::LteFrStrictAlgorithm");
    set("LteFrStrictAlgorithm::RsrqThreshold", "0");
    for (const std::string link : {"Dl", "Ul"}) {
        set("LteFrStrictAlgorithm::" + link + "CommonSubBandwidth", "8");
        set("LteFrStrictAlgorithm::" + link + "EdgeSubBandwidth", "8");
    }
    ck_assert_double_eq_tol(Cell({NEAR}).share(100), 5992.0 / 17568, 1e-6);
}
END_TEST

START_TEST(small_grants_stop_the_run)
{
    set("LtecsiFfMacScheduler::PolicyFile", "test/ns3/small_grants.yaml");
    ck_assert(std::ifstream("test/ns3/small_grants.yaml").good());
    close(STDERR_FILENO);
    const Cell cell({});
}
END_TEST

START_TEST(a_bad_attribute_stops_the_run)
{
    const char *const attributes[][2] = {
        {"TargetBler", "0.9"}, {"PolicyFile", "no-such-file"}, {"UplinkScheduler", "ns3::Node"}};
    set(std::string("LtecsiFfMacScheduler::") + attributes[_i][0], attributes[_i][1]);
    close(STDERR_FILENO);
    const Cell cell({});
}
END_TEST

} // namespace

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_near_ue_gets_the_peak_rate_of_each_mode, 0, 7);
    tcase_add_loop_test(tests, every_packet_of_several_bearers_arrives, 0, 4);
    tcase_add_loop_test(tests, harq_delivers_each_failed_block_once, 0, 2);
    tcase_add_loop_test(tests, the_transmission_mode_changes_both_ways, 0, 2);
    tcase_add_test(tests, a_released_ue_leaves_the_cell_to_the_other);
    tcase_add_test(tests, a_bearer_gives_way_by_qci_until_the_other_is_released);
    tcase_add_loop_test(tests, the_policy_decides_what_a_far_ue_gets, 0, 2);
    tcase_add_test(tests, a_policy_file_reaches_link_adaptation);
    tcase_add_test(tests, bearers_of_one_priority_share);
    tcase_add_loop_test(tests, a_gbr_bearer_keeps_to_its_maximum_only_if_asked, 0, 2);
    tcase_add_test(tests, a_ue_gets_the_share_of_its_slice_until_it_leaves);
    tcase_add_loop_test_raise_signal(tests, an_unknown_slice_or_ue_stops_the_run, SIGABRT, 0, 2);
    tcase_add_test_raise_signal(tests, small_grants_stop_the_run, SIGABRT);
    tcase_add_test(tests, hard_frequency_reuse_keeps_to_its_part_of_the_band);
    tcase_add_test(tests, strict_frequency_reuse_keeps_a_ue_to_its_part_of_the_band);
    tcase_add_loop_test_raise_signal(tests, a_bad_attribute_stops_the_run, SIGABRT, 0, 3);
}
