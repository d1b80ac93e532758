/* One ns-3 cell's downlink in the library: UEs, decoded CQI and HARQ results in, DCIs out. */
#ifndef ADAPTERS_NS3_DOWNLINK_H
#define ADAPTERS_NS3_DOWNLINK_H

#include "adapters/ns3/channels.h"
extern "C" {
#include "scenario/policy.h"
}

#include <memory>
#include <optional>
#include <unordered_map>

namespace ns3
{
class LteFfrSapProvider;
}

namespace ns3_adapter
{

class Downlink
{
  public:
    /* Like every call here, it stops the simulation with the reason if the library refuses. */
    Downlink(uint16_t n_prbs, const policy &options);

    /* Adds the UE, or changes its transmission mode, which ns-3 counts from 0. */
    void configure_ue(uint16_t rnti, uint8_t mode);
    void release_ue(uint16_t rnti);
    void set_slice(uint16_t rnti, uint32_t id);
    /* How many transport blocks the UE gets at a time; 0 if it is unknown. */
    uint32_t layers_of(uint16_t rnti) const;

    /* Null for an unknown UE. */
    Channels *channels_of(uint16_t rnti);

    void take_cqi(const ns3::FfMacSchedSapProvider::SchedDlCqiInfoReqParameters &reports);
    std::vector<ns3::BuildDataListElement_s>
    schedule(const ns3::FfMacSchedSapProvider::SchedDlTriggerReqParameters &trigger,
             ns3::LteFfrSapProvider &reuse);

    ltecsi_tti now() const
    {
        return m_now;
    }
    const ltecsi_enb *enb() const
    {
        return m_enb.get();
    }

  private:
    static constexpr size_t HARQ_PROCESSES = 8;

    struct Process {
        ltecsi_tti sent = LTECSI_NEVER;
        uint8_t first_mcs[LTECSI_MAX_CODEWORDS] = {};
    };
    struct Ue {
        Channels channels;
        uint8_t layers;
        std::optional<uint8_t> wideband_cqi = {};
        std::array<Process, HARQ_PROCESSES> processes = {};
    };

    Ue *find(uint16_t rnti);
    ltecsi_tti tti_of(uint16_t sfn_sf) const;
    void submit(const Ue &ue, const ns3::CqiListElement_s &cqi, ltecsi_tti tti);
    void take_feedback(const ns3::DlInfoListElement_s &feedback);
    uint32_t reserved_rbgs(ns3::LteFfrSapProvider &reuse) const;
    void bar_rbgs(ns3::LteFfrSapProvider &reuse);
    std::optional<ns3::BuildDataListElement_s> build(const ltecsi_grant &grant);

    std::unique_ptr<ltecsi_enb, decltype(&ltecsi_enb_destroy)> m_enb{nullptr, ltecsi_enb_destroy};
    uint32_t m_n_prbs;
    ltecsi_tti m_now = 0; /* the subframe last scheduled */
    std::unordered_map<uint16_t, Ue> m_ues;
    ltecsi_schedule m_schedule = {};
};

} // namespace ns3_adapter

#endif
