/* One UE's logical channels: ns-3's RLC reports as the library's buffers, and a grant's bytes as
 * transmission opportunities. */
#ifndef ADAPTERS_NS3_CHANNELS_H
#define ADAPTERS_NS3_CHANNELS_H

#include "ltecsi/sched.h"

#include <ns3/ff-mac-sched-sap.h>

#include <array>
#include <vector>

namespace ns3_adapter
{

using BufferReport = ns3::FfMacSchedSapProvider::SchedDlRlcBufferReqParameters;
using Opportunities = std::vector<ns3::RlcPduListElement_s>;
/* As the MAC takes them: element k of each row belongs to transport block k. */
using OpportunityRows = std::vector<Opportunities>;

class Channels
{
  public:
    Channels(ltecsi_enb *enb, uint16_t rnti);

    /* With `enforce_mbr`, a GBR bearer is held to its maximum bit rate, if it has one. */
    void configure(const ns3::LogicalChannelConfigListElement_s &config, bool enforce_mbr);
    void release(uint8_t lcid);
    void report(const BufferReport &report, ltecsi_tti now);

    /* Shares out a grant of new data, and counts it as sent. No rows, and no change, if RLC could
     * do nothing with its first block. */
    OpportunityRows fill(const ltecsi_grant &grant);

  private:
    struct Channel {
        uint8_t lcid = 0;
        bool in_use = false;
        bool acknowledged = false; /* RLC AM, which the interface does not tell but reports show */
        uint32_t status_bytes = 0;
        uint32_t data_bytes = 0;
        ltecsi_tti oldest = LTECSI_NEVER;
    };

    uint32_t bearer_of(uint8_t lcid);
    uint32_t header_bytes(uint32_t bearer) const;
    void state_buffer(uint32_t bearer) const;
    Opportunities share_block(const ltecsi_contents &contents, uint32_t block_bytes);

    ltecsi_enb *m_enb;
    uint16_t m_rnti;
    std::array<Channel, LTECSI_MAX_BEARERS> m_bearers;
};

} // namespace ns3_adapter

#endif
