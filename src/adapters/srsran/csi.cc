/*
 * The library says how many CSI bits srsenb's PHY is to decode, and reads them. For one UE, a PHY
 * thread calls fill_uci_cfg(), its channel decoder, and send_uci_data(), in that order.
 */
#include "adapters/srsran/grants.h"
#include "adapters/srsran/library.h"
#include "adapters/srsran/wrap.h"

#include "srsenb/hdr/phy/phy_ue_db.h"

namespace srsran_adapter
{

using srsenb::phy_ue_db;

namespace
{

/* The UE that this thread is decoding. */
struct Reception {
    bool carries_uci; /* of the UE's channels in this subframe, this is the one with its UCI */
    ltecsi_uplink uplink;
    uint16_t cqi_bits[2]; /* at rank 1, and above */
    uint8_t payload[SRSRAN_CQI_MAX_BITS / 8];
};
thread_local Reception reception;

/* Marks the srsran_cqi_cfg_t that `reception` describes: no subband has this index. */
constexpr uint32_t OUR_REPORT = UINT32_MAX;

bool is_ours(const srsran_cqi_cfg_t &cqi)
{
    return cqi.sb_idx == OUR_REPORT;
}

uint32_t cqi_bits(const srsran_cqi_cfg_t &cqi)
{
    return cqi.data_enable ? reception.cqi_bits[cqi.rank_is_not_one ? 1 : 0] : 0;
}

ltecsi_uplink uplink_of(const srsran_uci_cfg_t &uci, bool pusch, bool csi_request)
{
    ltecsi_uplink uplink = {};
    uplink.harq_ack_bits = static_cast<uint16_t>(srsran_uci_cfg_total_ack(&uci));
    if (uplink.harq_ack_bits > uci.ack[0].nof_acks) {
        uplink.harq_ack_scope = LTECSI_ACK_SCELL;
    }
    uplink.pusch = pusch;
    uplink.csi_request = csi_request ? 1 : 0;
    return uplink;
}

/* With this report type, the PUSCH decoder sets rank_is_not_one from the RI that it has decoded
 * before it asks for the length of the rest. */
srsran_cqi_cfg_t describe(const ltecsi_expectation &expected)
{
    const bool by_rank = expected.ri_bits > 0 && expected.cqi_bits > 0;
    for (size_t rank = 0; rank < 2; rank++) {
        reception.cqi_bits[rank] = std::min<uint16_t>(
            by_rank ? expected.reports[0].cqi_bits[rank] : expected.cqi_bits, SRSRAN_CQI_MAX_BITS);
    }
    srsran_cqi_cfg_t cqi = {};
    cqi.sb_idx = OUR_REPORT;
    cqi.type = SRSRAN_CQI_TYPE_SUBBAND_HL;
    cqi.ri_len = expected.ri_bits;
    cqi.data_enable = expected.cqi_bits > 0;
    return cqi;
}

/* The report, with no fields if it was lost or refused. */
ltecsi_report receive(uint32_t tti, uint16_t rnti, const srsran_cqi_cfg_t &cqi,
                      const srsran_uci_value_t &value)
{
    const Library library;
    const uint8_t ri = value.ri != 0 ? 0x80 : 0; /* two ports: one bit */
    ltecsi_indication indication = {};
    indication.rnti = rnti;
    indication.tti = library.tti(tti);
    indication.uplink = reception.uplink;
    indication.ri = {&ri, cqi.ri_len};
    indication.cqi = {reception.payload, cqi_bits(cqi)};

    ltecsi_reports reports;
    const bool decoded = value.cqi.data_crc || !cqi.data_enable; /* an RI alone has no check */
    if (decoded && ltecsi_csi_receive(library.enb(), &indication, &reports) == LTECSI_OK) {
        return reports.reports[0];
    }
    ltecsi_csi_missed(library.enb(), rnti, indication.tti, &indication.uplink);
    return {};
}

} // namespace

/* fill_uci_cfg() gets this far only on the channel that carries the UE's UCI. */
SEAM("srsran_enb_dl_gen_cqi_periodic", bool, periodic_cqi,
     (const srsran_cell_t *, const srsran_dl_cfg_t *, uint32_t, uint32_t, srsran_cqi_cfg_t *));
bool wrap_periodic_cqi(const srsran_cell_t *cell, const srsran_dl_cfg_t *config, uint32_t tti,
                       uint32_t last_ri, srsran_cqi_cfg_t *cqi)
{
    reception.carries_uci = true;
    return real_periodic_cqi(cell, config, tti, last_ri, cqi);
}

/* Above 0 if there is UCI to decode. */
SEAM("_ZN6srsenb9phy_ue_db12fill_uci_cfgEjjtbbR16srsran_uci_cfg_t", int, fill_uci_cfg,
     (phy_ue_db *, uint32_t, uint32_t, uint16_t, bool, bool, srsran_uci_cfg_t &));
int wrap_fill_uci_cfg(phy_ue_db *phy, uint32_t tti, uint32_t cell, uint16_t rnti, bool csi_request,
                      bool pusch, srsran_uci_cfg_t &uci)
{
    reception = {};
    const int result = real_fill_uci_cfg(phy, tti, cell, rnti, csi_request, pusch, uci);
    if (!in_use() || !reception.carries_uci) {
        return result;
    }
    reception.uplink = uplink_of(uci, pusch, csi_request);
    ltecsi_expectation expected;
    const Library library;
    if (ltecsi_csi_expect(library.enb(), rnti, library.tti(tti), &reception.uplink, &expected) !=
        LTECSI_OK) {
        return result;
    }
    const bool has_csi = expected.channel != LTECSI_CHANNEL_NONE;
    uci.cqi = has_csi ? describe(expected) : srsran_cqi_cfg_t{};
    return has_csi || uci.is_scheduling_request_tti || reception.uplink.harq_ack_bits > 0;
}

SEAM("srsran_cqi_size", int, cqi_size, (srsran_cqi_cfg_t *));
int wrap_cqi_size(srsran_cqi_cfg_t *cqi)
{
    return is_ours(*cqi) && cqi->data_enable ? static_cast<int>(cqi_bits(*cqi))
                                             : real_cqi_size(cqi);
}

/* `bits` holds one bit in each byte. */
SEAM("srsran_cqi_value_unpack", int, unpack, (srsran_cqi_cfg_t *, uint8_t *, srsran_cqi_value_t *));
int wrap_unpack(srsran_cqi_cfg_t *cqi, uint8_t *bits, srsran_cqi_value_t *value)
{
    if (!is_ours(*cqi)) {
        return real_unpack(cqi, bits, value);
    }
    const int n_bits = static_cast<int>(cqi_bits(*cqi));
    srsran_bit_pack_vector(bits, reception.payload, n_bits);
    value->subband_hl.wideband_cqi_cw0 = reception.payload[0] >> 4; /* for the PHY's log */
    return n_bits;
}

/* srsenb's MAC is then told the rank and the wideband CQI. It needs them for the PDCCH's
 * aggregation level, to activate an SCell, and for its metrics. */
SEAM("_ZN6srsenb9phy_ue_db13send_uci_dataEjtjRK16srsran_uci_cfg_tRK18srsran_uci_value_t", int,
     send_uci_data,
     (phy_ue_db *, uint32_t, uint16_t, uint32_t, const srsran_uci_cfg_t &,
      const srsran_uci_value_t &));
int wrap_send_uci_data(phy_ue_db *phy, uint32_t tti, uint16_t rnti, uint32_t cell,
                       const srsran_uci_cfg_t &uci, const srsran_uci_value_t &value)
{
    set_harq_ack_heard(value.ack.valid);
    if (!is_ours(uci.cqi)) {
        return real_send_uci_data(phy, tti, rnti, cell, uci, value);
    }
    const ltecsi_report report = receive(tti, rnti, uci.cqi, value);
    srsran_uci_cfg_t plain_uci = uci;
    plain_uci.cqi.type = SRSRAN_CQI_TYPE_WIDEBAND;
    plain_uci.cqi.scell_index = report.source.serving_cell;
    plain_uci.cqi.ri_len = (report.fields & LTECSI_FIELD_RI) != 0 ? 1 : 0;
    srsran_uci_value_t plain_value = value;
    plain_value.cqi.data_crc = (report.fields & LTECSI_FIELD_CQI) != 0;
    plain_value.cqi.wideband.wideband_cqi = report.cqi[0];
    plain_value.ri = report.rank > 1 ? 1 : 0;
    return real_send_uci_data(phy, tti, rnti, cell, plain_uci, plain_value);
}

} // namespace srsran_adapter
