#include "adapters/ns3/scheduler.h"

#include "adapters/ns3/downlink.h"
#include "adapters/ns3/relay.h"

#include <ns3/abort.h>
#include <ns3/boolean.h>
#include <ns3/double.h>
#include <ns3/enum.h>
#include <ns3/ff-mac-csched-sap.h>
#include <ns3/lte-common.h>
#include <ns3/lte-ffr-sap.h>
#include <ns3/object-factory.h>
#include <ns3/simulator.h>
#include <ns3/string.h>
#include <ns3/uinteger.h>

#include <utility>

namespace ns3
{

/* Takes the MAC's calls and the uplink scheduler's answers. That scheduler hears of everything but
 * downlink data, CQI and HARQ, so all that it puts in a downlink subframe is random access. */
class LtecsiFfMacScheduler::Ports : public FfMacCschedSapProvider,
                                    public ns3_adapter::RequestRelay,
                                    public ns3_adapter::IndicationRelay
{
  public:
    struct policy policy = {};
    bool enforce_mbr = false;
    FfMacCschedSapProvider *uplink_control = nullptr;
    FfMacCschedSapUser *mac_control = nullptr;
    LteFfrSapProvider *reuse = nullptr;
    std::unique_ptr<ns3_adapter::Downlink> downlink;

    void CschedCellConfigReq(const CschedCellConfigReqParameters &cell) override
    {
        downlink = std::make_unique<ns3_adapter::Downlink>(cell.m_dlBandwidth, policy);
        uplink_control->CschedCellConfigReq(cell);
    }

    void CschedUeConfigReq(const CschedUeConfigReqParameters &ue) override
    {
        downlink->configure_ue(ue.m_rnti, ue.m_transmissionMode);
        uplink_control->CschedUeConfigReq(ue);
    }

    void CschedUeReleaseReq(const CschedUeReleaseReqParameters &ue) override
    {
        downlink->release_ue(ue.m_rnti);
        uplink_control->CschedUeReleaseReq(ue);
    }

    void CschedLcConfigReq(const CschedLcConfigReqParameters &request) override
    {
        if (ns3_adapter::Channels *channels = downlink->channels_of(request.m_rnti)) {
            for (const auto &config : request.m_logicalChannelConfigList) {
                channels->configure(config, enforce_mbr);
            }
        }
        uplink_control->CschedLcConfigReq(request);
    }

    void CschedLcReleaseReq(const CschedLcReleaseReqParameters &request) override
    {
        if (ns3_adapter::Channels *channels = downlink->channels_of(request.m_rnti)) {
            for (const uint8_t lcid : request.m_logicalChannelIdentity) {
                channels->release(lcid);
            }
        }
        uplink_control->CschedLcReleaseReq(request);
    }

    void SchedDlRlcBufferReq(const SchedDlRlcBufferReqParameters &report) override
    {
        if (ns3_adapter::Channels *channels = downlink->channels_of(report.m_rnti)) {
            channels->report(report, downlink->now());
        }
    }

    void SchedDlCqiInfoReq(const SchedDlCqiInfoReqParameters &reports) override
    {
        reuse->ReportDlCqiInfo(reports);
        downlink->take_cqi(reports);
    }

    void SchedDlTriggerReq(const SchedDlTriggerReqParameters &trigger) override
    {
        /* In every subframe, because the stock schedulers also step their uplink HARQ here. */
        RequestRelay::SchedDlTriggerReq({trigger.m_sfnSf, {}, {}});

        SchedDlConfigIndParameters subframe = {};
        subframe.m_nrOfPdcchOfdmSymbols = 1;
        subframe.m_buildRarList = std::exchange(m_responses, {});
        subframe.m_buildDataList = downlink->schedule(trigger, *reuse);
        IndicationRelay::SchedDlConfigInd(subframe);
    }

    void SchedDlConfigInd(const SchedDlConfigIndParameters &stock) override
    {
        m_responses = stock.m_buildRarList;
    }

  private:
    std::vector<BuildRarListElement_s> m_responses;
};

NS_OBJECT_ENSURE_REGISTERED(LtecsiFfMacScheduler);

TypeId LtecsiFfMacScheduler::GetTypeId()
{
    using Self = LtecsiFfMacScheduler;
    static const TypeId type =
        TypeId("ns3::LtecsiFfMacScheduler")
            .SetParent<FfMacScheduler>()
            .SetGroupName("Lte")
            .AddConstructor<Self>()
            .AddAttribute("PolicyFile", "A YAML file with the sections scheduler and link",
                          StringValue(""), MakeStringAccessor(&Self::m_policy_file),
                          MakeStringChecker())
            .AddAttribute("Policy", "Whose bits are worth most",
                          EnumValue(LTECSI_POLICY_PROPORTIONAL_FAIR),
                          MakeEnumAccessor(&Self::m_policy),
                          MakeEnumChecker(LTECSI_POLICY_PROPORTIONAL_FAIR, "proportional-fair",
                                          LTECSI_POLICY_ROUND_ROBIN, "round-robin",
                                          LTECSI_POLICY_MAX_THROUGHPUT, "max-throughput",
                                          LTECSI_POLICY_QOS, "qos"))
            .AddAttribute("Fairness", "A bit is worth 1 / average^Fairness; 0 for the default",
                          DoubleValue(0), MakeDoubleAccessor(&Self::m_fairness),
                          MakeDoubleChecker<float>())
            .AddAttribute("WindowMs", "The time over which that average is taken; 0 likewise",
                          UintegerValue(0), MakeUintegerAccessor(&Self::m_window_ms),
                          MakeUintegerChecker<uint16_t>())
            .AddAttribute("LinkAdapter", "How CQI and HARQ results become an MCS",
                          EnumValue(LTECSI_ADAPTER_DEFAULT), MakeEnumAccessor(&Self::m_adapter),
                          MakeEnumChecker(LTECSI_ADAPTER_DEFAULT, "default", LTECSI_ADAPTER_TRACKER,
                                          "tracker", LTECSI_ADAPTER_OUTER_LOOP, "outer-loop",
                                          LTECSI_ADAPTER_CQI_TABLE, "cqi-table"))
            .AddAttribute("TargetBler", "Of first transmissions; 0 for the default", DoubleValue(0),
                          MakeDoubleAccessor(&Self::m_target_bler), MakeDoubleChecker<float>())
            .AddAttribute("EnforceMbr",
                          "Hold each GBR bearer to its mbrDl, counted with RLC headers",
                          BooleanValue(false), MakeBooleanAccessor(&Self::m_enforce_mbr),
                          MakeBooleanChecker())
            .AddAttribute("UplinkScheduler", "The scheduler of the uplink and of random access",
                          StringValue("ns3::RrFfMacScheduler"),
                          MakeStringAccessor(&Self::m_uplink_type), MakeStringChecker());
    return type;
}

LtecsiFfMacScheduler::LtecsiFfMacScheduler() : m_ports(std::make_unique<Ports>())
{
}

LtecsiFfMacScheduler::~LtecsiFfMacScheduler() = default;

void LtecsiFfMacScheduler::NotifyConstructionCompleted()
{
    FfMacScheduler::NotifyConstructionCompleted();
    struct policy &policy = m_ports->policy;
    scenario_error error = {};
    const bool loaded =
        m_policy_file.empty() || policy_load(m_policy_file.c_str(), &policy, &error);
    NS_ABORT_MSG_UNLESS(loaded, "ltecsi: " << error.message);
    NS_ABORT_MSG_IF(policy.sched.small_grants,
                    "ltecsi: " << m_policy_file
                               << ": scheduler.small_grants: ns-3 sends only whole RBGs");
    m_ports->enforce_mbr = m_enforce_mbr;
    const auto apply = [](auto attribute, auto &option) {
        option = attribute != 0 ? attribute : option;
    };
    apply(m_policy, policy.sched.policy);
    apply(m_fairness, policy.sched.fairness);
    apply(m_window_ms, policy.sched.window_ms);
    apply(m_adapter, policy.link.adapter);
    apply(m_target_bler, policy.link.target_bler);

    TypeId type;
    const bool is_stock = TypeId::LookupByNameFailSafe(m_uplink_type, &type) &&
                          type.IsChildOf(FfMacScheduler::GetTypeId()) && type != GetTypeId();
    NS_ABORT_MSG_UNLESS(is_stock,
                        "ltecsi: UplinkScheduler: " << m_uplink_type << " is no other scheduler");
    ObjectFactory factory(m_uplink_type);
    factory.Set("UlCqiFilter", EnumValue(m_ulCqiFilter));
    m_uplink = factory.Create<FfMacScheduler>();
    m_uplink->SetFfMacSchedSapUser(m_ports.get());
    m_ports->RequestRelay::next = m_uplink->GetFfMacSchedSapProvider();
    m_ports->uplink_control = m_uplink->GetFfMacCschedSapProvider();
}

void LtecsiFfMacScheduler::DoDispose()
{
    m_uplink->Dispose();
    m_ports->downlink.reset();
    FfMacScheduler::DoDispose();
}

void LtecsiFfMacScheduler::TransmissionModeConfigurationUpdate(uint16_t rnti, uint8_t mode)
{
    ns3_adapter::Downlink *downlink = m_ports->downlink.get();
    const uint32_t layers = TransmissionModesLayers::TxMode2LayerNum(mode);
    NS_ABORT_MSG_IF(layers == 0, "ltecsi: ns-3's transmission modes are 0 to 6");
    NS_ABORT_MSG_IF(!downlink || downlink->layers_of(rnti) == 0, "ltecsi: no UE has RNTI " << rnti);

    /* A UE in a mode with one layer ends the run on a second block, and changes mode before the
     * eNB does. So the second block stops now, and the RRC waits until the PHY has sent its last.
     */
    Time delay;
    if (layers < downlink->layers_of(rnti)) {
        downlink->configure_ue(rnti, mode);
        delay = MilliSeconds(4);
    }
    Simulator::Schedule(delay, [this, rnti, mode] {
        FfMacCschedSapUser::CschedUeConfigUpdateIndParameters update = {};
        update.m_rnti = rnti;
        update.m_transmissionMode = mode;
        if (m_ports->downlink->layers_of(rnti) != 0) {
            m_ports->mac_control->CschedUeConfigUpdateInd(update);
        }
    });
}

void LtecsiFfMacScheduler::SetSlice(uint16_t rnti, const std::string &name)
{
    const uint32_t id = policy_find_slice(&m_ports->policy, name.c_str());
    char known[POLICY_SLICE_LIST_BYTES];
    policy_list_slices(&m_ports->policy, known);
    NS_ABORT_MSG_IF(id == 0 && !name.empty(),
                    "ltecsi: no slice is named \"" << name << "\"; PolicyFile has " << known);
    NS_ABORT_MSG_UNLESS(m_ports->downlink, "ltecsi: no UE has RNTI " << rnti);
    m_ports->downlink->set_slice(rnti, id);
}

const ltecsi_enb *LtecsiFfMacScheduler::GetLibrary() const
{
    return m_ports->downlink ? m_ports->downlink->enb() : nullptr;
}

void LtecsiFfMacScheduler::SetFfMacCschedSapUser(FfMacCschedSapUser *user)
{
    m_ports->mac_control = user;
    m_uplink->SetFfMacCschedSapUser(user);
}

void LtecsiFfMacScheduler::SetFfMacSchedSapUser(FfMacSchedSapUser *user)
{
    m_ports->IndicationRelay::next = user;
}

FfMacCschedSapProvider *LtecsiFfMacScheduler::GetFfMacCschedSapProvider()
{
    return m_ports.get();
}

FfMacSchedSapProvider *LtecsiFfMacScheduler::GetFfMacSchedSapProvider()
{
    return m_ports.get();
}

void LtecsiFfMacScheduler::SetLteFfrSapProvider(LteFfrSapProvider *provider)
{
    m_ports->reuse = provider;
    m_uplink->SetLteFfrSapProvider(provider);
}

LteFfrSapUser *LtecsiFfMacScheduler::GetLteFfrSapUser()
{
    return m_uplink->GetLteFfrSapUser();
}

} // namespace ns3
