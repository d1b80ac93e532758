/*
 * ltecsi as a scheduler of ns-3's LTE module:
 *
 *     helper->SetSchedulerType("ns3::LtecsiFfMacScheduler");
 *
 * The library schedules the downlink; one of ns-3's own schedulers keeps the uplink and random
 * access. Only a program that calls the first three methods below needs this header.
 */
#ifndef ADAPTERS_NS3_SCHEDULER_H
#define ADAPTERS_NS3_SCHEDULER_H

#include "ltecsi/sched.h"

#include <ns3/ff-mac-scheduler.h>

#include <memory>
#include <string>

namespace ns3
{

class LtecsiFfMacScheduler : public FfMacScheduler
{
  public:
    static TypeId GetTypeId();
    LtecsiFfMacScheduler();
    ~LtecsiFfMacScheduler() override;

    /* Has the RRC move a UE to another transmission mode, which ns-3 counts from 0. */
    void TransmissionModeConfigurationUpdate(uint16_t rnti, uint8_t mode);

    /* Puts a UE in one of the policy file's slices, or with an empty name in none. This holds until
     * the cell releases the RNTI. */
    void SetSlice(uint16_t rnti, const std::string &name);

    /* For the library's counters and link state. Null until the cell is configured. */
    const ltecsi_enb *GetLibrary() const;

    void SetFfMacCschedSapUser(FfMacCschedSapUser *user) override;
    void SetFfMacSchedSapUser(FfMacSchedSapUser *user) override;
    FfMacCschedSapProvider *GetFfMacCschedSapProvider() override;
    FfMacSchedSapProvider *GetFfMacSchedSapProvider() override;
    void SetLteFfrSapProvider(LteFfrSapProvider *provider) override;
    LteFfrSapUser *GetLteFfrSapUser() override;

  private:
    class Ports;

    void NotifyConstructionCompleted() override;
    void DoDispose() override;

    /* The attributes. Zero leaves the value to the policy file, and then to the library. */
    std::string m_policy_file;
    ltecsi_policy m_policy = {};
    float m_fairness = 0;
    uint16_t m_window_ms = 0;
    ltecsi_adapter m_adapter = {};
    float m_target_bler = 0;
    bool m_enforce_mbr = false;
    std::string m_uplink_type;

    Ptr<FfMacScheduler> m_uplink;
    std::unique_ptr<Ports> m_ports;
};

} // namespace ns3

#endif
