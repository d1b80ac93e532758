/* Service access points that pass every call on, so that a subclass overrides only a few. */
#ifndef ADAPTERS_NS3_RELAY_H
#define ADAPTERS_NS3_RELAY_H

#include <ns3/ff-mac-sched-sap.h>

namespace ns3_adapter
{

/* From the MAC to a scheduler. */
class RequestRelay : public ns3::FfMacSchedSapProvider
{
  public:
    ns3::FfMacSchedSapProvider *next = nullptr;

#define RELAY(request)                                                                             \
    void request(const request##Parameters &parameters) override                                   \
    {                                                                                              \
        next->request(parameters);                                                                 \
    }
    RELAY(SchedDlRlcBufferReq)
    RELAY(SchedDlPagingBufferReq)
    RELAY(SchedDlMacBufferReq)
    RELAY(SchedDlTriggerReq)
    RELAY(SchedDlRachInfoReq)
    RELAY(SchedDlCqiInfoReq)
    RELAY(SchedUlTriggerReq)
    RELAY(SchedUlNoiseInterferenceReq)
    RELAY(SchedUlSrInfoReq)
    RELAY(SchedUlMacCtrlInfoReq)
    RELAY(SchedUlCqiInfoReq)
};

/* From a scheduler to the MAC. */
class IndicationRelay : public ns3::FfMacSchedSapUser
{
  public:
    ns3::FfMacSchedSapUser *next = nullptr;

    RELAY(SchedDlConfigInd)
    RELAY(SchedUlConfigInd)
#undef RELAY
};

} // namespace ns3_adapter

#endif
