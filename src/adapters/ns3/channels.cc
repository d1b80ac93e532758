#include "adapters/ns3/channels.h"

#include <ns3/abort.h>
#include <ns3/eps-bearer.h>

#include <algorithm>
#include <utility>

namespace ns3_adapter
{
namespace
{

/* The least with which ns-3's RLC AM makes a PDU; with assertions on, less stops the run. */
constexpr uint32_t MIN_OPPORTUNITY = 7;
constexpr uint32_t UM_HEADER = 2;
constexpr uint32_t AM_HEADER = 4;
constexpr int LOWEST_PRIORITY = 16;

uint32_t whole_kbps(uint64_t bits_per_second)
{
    return static_cast<uint32_t>(std::min<uint64_t>(bits_per_second / 1000, UINT32_MAX));
}

ltecsi_bearer_qos qos_of(const ns3::LogicalChannelConfigListElement_s &config, bool enforce_mbr)
{
    const ns3::EpsBearer bearer(static_cast<ns3::EpsBearer::Qci>(config.m_qci));
    /* The later table has fractional priorities, which ns-3 holds as tenths. */
    const int priority = bearer.GetPriority() / (bearer.GetRelease() > 11 ? 10 : 1);
    ltecsi_bearer_qos qos = {};
    qos.priority = static_cast<uint8_t>(std::clamp(priority, 1, LOWEST_PRIORITY));
    qos.delay_budget_ms = bearer.GetPacketDelayBudgetMs();
    if (config.m_qosBearerType == ns3::LogicalChannelConfigListElement_s::QBT_GBR) {
        qos.guaranteed_kbps = whole_kbps(config.m_eRabGuaranteedBitrateDl);
        if (enforce_mbr && config.m_eRabMaximulBitrateDl != 0) {
            qos.max_kbps = std::max(whole_kbps(config.m_eRabMaximulBitrateDl), 1U);
        }
    }
    return qos;
}

/* Makes two opportunities of the largest, if both would still be of use. */
bool split_largest(Opportunities &block)
{
    const auto largest = std::max_element(block.begin(), block.end(),
                                          [](auto &a, auto &b) { return a.m_size < b.m_size; });
    if (largest->m_size < 2 * MIN_OPPORTUNITY) {
        return false;
    }
    largest->m_size = static_cast<uint16_t>(largest->m_size - MIN_OPPORTUNITY);
    block.insert(largest + 1, {largest->m_logicalChannelIdentity, MIN_OPPORTUNITY});
    return true;
}

/* A row cannot skip the first block, so that one needs as many opportunities as the second. */
OpportunityRows rows_of(Opportunities first, const Opportunities &second)
{
    while (first.size() < second.size() && split_largest(first)) {
    }
    OpportunityRows rows(first.size());
    for (size_t row = 0; row < rows.size(); row++) {
        rows[row].push_back(first[row]);
        if (row < second.size()) {
            rows[row].push_back(second[row]);
        }
    }
    return rows;
}

} // namespace

Channels::Channels(ltecsi_enb *enb, uint16_t rnti) : m_enb(enb), m_rnti(rnti)
{
    for (uint8_t lcid = 0; lcid < LTECSI_FIRST_DATA_BEARER; lcid++) {
        m_bearers[lcid].lcid = lcid;
        m_bearers[lcid].in_use = true;
        m_bearers[lcid].acknowledged = lcid != 0;
    }
}

/* ns-3's LCIDs run past 10 as bearers come and go, so data channels take any free bearer. */
uint32_t Channels::bearer_of(uint8_t lcid)
{
    auto found = std::find_if(m_bearers.begin(), m_bearers.end(),
                              [=](const Channel &one) { return one.in_use && one.lcid == lcid; });
    if (found == m_bearers.end()) {
        found = std::find_if(m_bearers.begin(), m_bearers.end(),
                             [](const Channel &one) { return !one.in_use; });
        NS_ABORT_MSG_IF(found == m_bearers.end(),
                        "ltecsi: RNTI " << m_rnti << " has more than LTE's 8 data radio bearers");
        found->lcid = lcid;
        found->in_use = true;
    }
    return static_cast<uint32_t>(found - m_bearers.begin());
}

void Channels::configure(const ns3::LogicalChannelConfigListElement_s &config, bool enforce_mbr)
{
    const uint32_t bearer = bearer_of(config.m_logicalChannelIdentity);
    if (bearer < LTECSI_FIRST_DATA_BEARER) {
        return;
    }
    const ltecsi_bearer_qos qos = qos_of(config, enforce_mbr);
    ltecsi_error error = {};
    const ltecsi_status status = ltecsi_sched_set_qos(m_enb, m_rnti, bearer, &qos, &error);
    NS_ABORT_MSG_IF(status != LTECSI_OK, "ltecsi: " << error.field << ": " << error.reason);
}

void Channels::release(uint8_t lcid)
{
    const uint32_t bearer = bearer_of(lcid);
    Channel &channel = m_bearers[bearer];
    channel.status_bytes = channel.data_bytes = 0;
    state_buffer(bearer);
    if (bearer >= LTECSI_FIRST_DATA_BEARER) {
        const ltecsi_bearer_qos none = {};
        ltecsi_sched_set_qos(m_enb, m_rnti, bearer, &none, nullptr);
        channel = {};
    }
}

void Channels::report(const BufferReport &report, ltecsi_tti now)
{
    const uint32_t bearer = bearer_of(report.m_logicalChannelIdentity);
    Channel &channel = m_bearers[bearer];
    channel.acknowledged |= report.m_rlcRetransmissionQueueSize + report.m_rlcStatusPduSize != 0;
    /* RLC AM counts PDUs that only await a status report in its retransmission queue, but gives
     * that queue a delay only when there is something to resend. */
    const bool resends = report.m_rlcRetransmissionHolDelay != 0;
    channel.data_bytes =
        report.m_rlcTransmissionQueueSize + (resends ? report.m_rlcRetransmissionQueueSize : 0);
    channel.status_bytes = report.m_rlcStatusPduSize == 0
                               ? 0
                               : std::max<uint32_t>(report.m_rlcStatusPduSize, MIN_OPPORTUNITY);
    const uint16_t waited =
        std::max(report.m_rlcTransmissionQueueHolDelay, report.m_rlcRetransmissionHolDelay);
    channel.oldest = std::max<ltecsi_tti>(now - waited, 0);
    state_buffer(bearer);
}

uint32_t Channels::header_bytes(uint32_t bearer) const
{
    return bearer == 0 ? 0 : m_bearers[bearer].acknowledged ? AM_HEADER : UM_HEADER;
}

/* The library may spread the bytes over two blocks. Each then needs a header, and the first must
 * hold a whole PDU. */
void Channels::state_buffer(uint32_t bearer) const
{
    const Channel &channel = m_bearers[bearer];
    uint32_t bytes = channel.status_bytes;
    if (channel.data_bytes != 0) {
        bytes += channel.data_bytes + LTECSI_MAX_CODEWORDS * header_bytes(bearer);
    }
    if (bytes != 0) {
        bytes =
            std::max(bytes, LTECSI_MAX_CODEWORDS * std::max(channel.status_bytes, MIN_OPPORTUNITY));
    }
    ltecsi_sched_set_buffer(m_enb, m_rnti, bearer, bytes, channel.oldest);
}

Opportunities Channels::share_block(const ltecsi_contents &contents, uint32_t block_bytes)
{
    Opportunities block;
    /* RLC AM does not report the headers between its SDUs, so the padding is offered too. */
    uint32_t spare = block_bytes - contents.bytes;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        Channel &channel = m_bearers[bearer];
        uint32_t bytes = contents.bearer_bytes[bearer];
        if (bytes == 0) {
            continue;
        }
        bytes += std::exchange(spare, 0);
        /* One opportunity yields one PDU, and a status PDU comes first. */
        if (channel.status_bytes != 0 && bytes >= channel.status_bytes) {
            block.push_back({channel.lcid, static_cast<uint16_t>(channel.status_bytes)});
            bytes -= std::exchange(channel.status_bytes, 0);
        }
        if (channel.status_bytes == 0 && channel.data_bytes != 0 && bytes >= MIN_OPPORTUNITY) {
            block.push_back({channel.lcid, static_cast<uint16_t>(bytes)});
            channel.data_bytes -= std::min(channel.data_bytes, bytes - header_bytes(bearer));
        } else {
            spare = bytes;
        }
    }
    return block;
}

OpportunityRows Channels::fill(const ltecsi_grant &grant)
{
    const ltecsi_block *blocks = grant.transmission.blocks;
    Opportunities first = share_block(grant.contents[0], blocks[0].tbs_bits / 8);
    if (first.empty()) {
        return {};
    }
    const Opportunities second = share_block(grant.contents[1], blocks[1].tbs_bits / 8);
    /* RLC reports again only on new data or a timer, and each segment has cost a header. */
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        if (grant.contents[0].bearer_bytes[bearer] + grant.contents[1].bearer_bytes[bearer] != 0) {
            state_buffer(bearer);
        }
    }
    return rows_of(std::move(first), second);
}

} // namespace ns3_adapter
