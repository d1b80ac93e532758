#include "adapters/srsran/test/ue.h"

using srsenb::sched_interface;

/* A CQI every 10 ms, and an RI in place of every other one. */
srsran_cqi_report_cfg_t TestUe::reporting(uint32_t carrier) const
{
    srsran_cqi_report_cfg_t report = {};
    report.aperiodic_configured = aperiodic;
    report.aperiodic_mode = mode == 4 ? SRSRAN_CQI_MODE_31 : SRSRAN_CQI_MODE_30;
    if (!aperiodic) {
        report.periodic_configured = true;
        report.pmi_idx = static_cast<uint16_t>(7 + (rnti + carrier) % 10);
        report.ri_idx_present = mode >= 3;
        report.ri_idx = 161;
    }
    return report;
}

sched_interface::ue_cfg_t TestUe::mac_config() const
{
    sched_interface::ue_cfg_t config;
    config.maxharq_tx = 4;
    config.use_tbs_index_alt = qam256;
    config.dl_ant_info.tx_mode = static_cast<sched_interface::ant_info_ded_t::tx_mode_t>(mode - 1);
    for (const size_t lcid : {0, 1, 3}) {
        config.ue_bearers[lcid].direction = srsenb::mac_lc_ch_cfg_t::BOTH;
    }
    config.supported_cc_list.resize(n_carriers);
    for (uint32_t index = 0; index < n_carriers; index++) {
        auto &carrier = config.supported_cc_list[index];
        carrier.active = true;
        carrier.enb_cc_idx = index;
        carrier.dl_cfg.cqi_report = reporting(index);
        carrier.aperiodic_cqi_period = aperiodic ? 20 : 0;
    }
    return config;
}

srsenb::phy_interface_rrc_lte::phy_rrc_cfg_list_t TestUe::phy_config() const
{
    srsenb::phy_interface_rrc_lte::phy_rrc_cfg_list_t carriers(n_carriers);
    for (uint32_t index = 0; index < n_carriers; index++) {
        carriers[index].configured = true;
        carriers[index].enb_cc_idx = index;
        srsran::phy_cfg_t &phy = carriers[index].phy_cfg;
        phy.dl_cfg.tm = static_cast<srsran_tm_t>(SRSRAN_TM1 + mode - 1);
        phy.dl_cfg.cqi_report = reporting(index);
        phy.dl_cfg.pdsch.use_tbs_index_alt = qam256;
        phy.ul_cfg.pucch.simul_cqi_ack = true;
        if (n_carriers > 1) {
            phy.ul_cfg.pucch.ack_nack_feedback_mode = SRSRAN_PUCCH_ACK_NACK_FEEDBACK_MODE_CS;
        }
    }
    return carriers;
}

TestUe::Csi TestUe::csi(uint32_t n_prbs, uint32_t tti, bool pusch, bool requested) const
{
    Csi csi = {};
    srsran_cqi_cfg_t format = {};
    format.pmi_present = mode == 4;
    format.rank_is_not_one = mode == 4 && rank > 1;
    srsran_cqi_value_t value = {};
    if (requested) {
        format.type = SRSRAN_CQI_TYPE_SUBBAND_HL;
        format.N = static_cast<uint32_t>(srsran_cqi_hl_get_no_subbands(static_cast<int>(n_prbs)));
        value.subband_hl = {cqi, subband_offsets, cqi, subband_offsets, pmi};
        csi.ri_bits = mode >= 3 ? 1 : 0;
        csi.n_bits = static_cast<uint32_t>(srsran_cqi_value_pack(&format, &value, csi.bits));
        return csi;
    }
    /* srsRAN's subtraction of the offset underflows just after SFN 0. */
    const uint32_t time = tti + 10240;
    for (uint32_t carrier = 0; carrier < n_carriers && !aperiodic; carrier++) {
        const srsran_cqi_report_cfg_t report = reporting(carrier);
        if (srsran_cqi_periodic_ri_send(&report, time, SRSRAN_FDD)) {
            (pusch ? csi.ri_bits : csi.n_bits) = 1;
            csi.bits[0] = rank - 1;
        } else if (srsran_cqi_periodic_send(&report, time, SRSRAN_FDD)) {
            value.wideband = {cqi, 0, pmi};
            csi.n_bits = static_cast<uint32_t>(srsran_cqi_value_pack(&format, &value, csi.bits));
        }
    }
    return csi;
}
