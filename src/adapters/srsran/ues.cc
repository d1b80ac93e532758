/* UEs come, change and go as srsenb's RRC tells its PHY. Only there is the CSI setup complete. */
#include "adapters/srsran/library.h"
#include "adapters/srsran/wrap.h"

#include "srsenb/hdr/phy/phy_ue_db.h"
#include "srsenb/hdr/stack/rrc/mac_controller.h"

#include <map>

namespace srsran_adapter
{

using srsenb::mac_controller;
using srsenb::phy_ue_db;
using Carriers = srsenb::phy_interface_rrc_lte::phy_rrc_cfg_list_t;
using Reconfiguration = asn1::rrc::rrc_conn_recfg_r8_ies_s;
using Capabilities = srsran::rrc_ue_capabilities_t;

namespace
{

/* The two arrive apart, and the library takes a configuration whole. */
struct Ue {
    Carriers carriers;
    Capabilities capabilities;
};

std::map<uint16_t, Ue> &ues(const Library & /* held */)
{
    static auto *const all = new std::map<uint16_t, Ue>;
    return *all;
}

ltecsi_periodic_config periodic_config(const srsran_cqi_report_cfg_t &report)
{
    ltecsi_periodic_config config = {};
    config.indices[0].cqi_pmi = {true, report.pmi_idx};
    config.indices[0].ri = {report.ri_idx_present, static_cast<uint16_t>(report.ri_idx)};
    if (report.format_is_subband) {
        config.format = LTECSI_SUBBAND_CQI;
        config.k = report.subband_wideband_ratio;
    }
    return config;
}

/* srsenb's RRC restricts no precoder, and knows no aperiodic modes but 3-0 and 3-1. */
ltecsi_serving_cell_config serving_cell(const Library &library, const Carriers &carriers,
                                        size_t index)
{
    const srsran::phy_cfg_t &phy = carriers[index].phy_cfg;
    const srsran_cqi_report_cfg_t &report = phy.dl_cfg.cqi_report;
    ltecsi_serving_cell_config config = {};
    config.scell_index = static_cast<uint8_t>(index);
    config.cell = static_cast<uint8_t>(carriers[index].enb_cc_idx);
    config.transmission_mode = static_cast<uint8_t>(phy.dl_cfg.tm - SRSRAN_TM1 + 1);
    if (phy.dl_cfg.tm == SRSRAN_TM1 && library.cell(config.cell).crs_ports > 1) {
        config.transmission_mode = 2; /* the default of TS 36.331 9.2.4, and what its PHY sends */
    }
    if (phy.dl_cfg.pdsch.use_tbs_index_alt) {
        config.alt_cqi_table = LTECSI_ALT_CQI_ALL_SUBFRAMES;
    }
    if (report.periodic_configured) {
        config.pucch_resource = static_cast<uint16_t>(phy.ul_cfg.pucch.n_pucch_2);
        config.processes[0].periodic = periodic_config(report);
    }
    if (report.aperiodic_configured) {
        config.processes[0].aperiodic_mode = report.aperiodic_mode == SRSRAN_CQI_MODE_31
                                                 ? LTECSI_APERIODIC_RM31
                                                 : LTECSI_APERIODIC_RM30;
    }
    return config;
}

ltecsi_harq_ack_format harq_ack_format(const srsran_pucch_cfg_t &pucch)
{
    switch (pucch.ack_nack_feedback_mode) {
    case SRSRAN_PUCCH_ACK_NACK_FEEDBACK_MODE_CS:
        return LTECSI_HARQ_ACK_CHANNEL_SELECTION;
    case SRSRAN_PUCCH_ACK_NACK_FEEDBACK_MODE_PUCCH3:
        return LTECSI_HARQ_ACK_FORMAT_3;
    default:
        return LTECSI_HARQ_ACK_DEFAULT;
    }
}

/* srsenb's PHY takes a new configuration as soon as the RRC has made it, and its MAC keeps to DCI
 * format 1A until the UE answers. The library has to agree with both, so it does not wait. */
ltecsi_status add_or_change(ltecsi_enb *enb, const ltecsi_ue_config &config, ltecsi_error *error)
{
    const ltecsi_status status = ltecsi_ue_reconfigure(enb, &config, error);
    if (status == LTECSI_ERR_UNKNOWN_UE) {
        return ltecsi_ue_add(enb, &config, error);
    }
    return status == LTECSI_OK ? ltecsi_ue_confirm(enb, config.rnti) : status;
}

void configure(const Library &library, uint16_t rnti, const Ue &ue)
{
    if (ue.carriers.empty()) {
        return;
    }
    std::vector<ltecsi_serving_cell_config> scells;
    for (size_t index = 1; index < ue.carriers.size(); index++) {
        if (ue.carriers[index].configured) {
            scells.push_back(serving_cell(library, ue.carriers, index));
        }
    }
    const srsran_pucch_cfg_t &pucch = ue.carriers[0].phy_cfg.ul_cfg.pucch;
    ltecsi_ue_config config = {};
    config.rnti = rnti;
    config.category = ue.capabilities.category;
    config.category_dl = ue.capabilities.category_dl;
    config.pcell = serving_cell(library, ue.carriers, 0);
    config.scells = scells.data();
    config.n_scells = static_cast<uint8_t>(scells.size());
    config.simultaneous_ack_and_cqi = pucch.simul_cqi_ack;
    config.pucch.harq_ack_format = harq_ack_format(pucch);

    ltecsi_error error = {};
    if (add_or_change(library.enb(), config, &error) != LTECSI_OK) {
        logger().error("ltecsi: srsenb's own code serves rnti=0x%x, because of %s", rnti,
                       std::string(error.field) + ": " + error.reason);
        ltecsi_ue_remove(library.enb(), rnti);
    }
}

void learn_capabilities(uint16_t rnti, const Capabilities &capabilities)
{
    if (in_use()) {
        const Library library;
        const auto found = ues(library).find(rnti);
        if (found != ues(library).end()) {
            found->second.capabilities = capabilities;
            configure(library, rnti, found->second);
        }
    }
}

} // namespace

SEAM("_ZN6srsenb9phy_ue_db11addmod_rntiEtRKSt6vectorINS_21phy_interface_rrc_lte13phy_rrc_cfg_tE"
     "SaIS3_EE",
     void, addmod_rnti, (phy_ue_db *, uint16_t, const Carriers &));
void wrap_addmod_rnti(phy_ue_db *phy, uint16_t rnti, const Carriers &carriers)
{
    real_addmod_rnti(phy, rnti, carriers);
    if (in_use() && SRSRAN_RNTI_ISUSER(rnti)) {
        const Library library;
        Ue &ue = ues(library)[rnti];
        ue.carriers = carriers;
        configure(library, rnti, ue);
    }
}

SEAM("_ZN6srsenb9phy_ue_db8rem_rntiEt", int, rem_rnti, (phy_ue_db *, uint16_t));
int wrap_rem_rnti(phy_ue_db *phy, uint16_t rnti)
{
    if (in_use()) {
        const Library library;
        ues(library).erase(rnti);
        ltecsi_ue_remove(library.enb(), rnti);
    }
    return real_rem_rnti(phy, rnti);
}

SEAM("_ZN6srsenb9phy_ue_db25activate_deactivate_scellEtjb", int, activate_scell,
     (phy_ue_db *, uint16_t, uint32_t, bool));
int wrap_activate_scell(phy_ue_db *phy, uint16_t rnti, uint32_t scell_index, bool active)
{
    if (in_use()) {
        const Library library;
        ltecsi_ue_activate_scell(library.enb(), rnti, scell_index, active, library.latest_tti());
    }
    return real_activate_scell(phy, rnti, scell_index, active);
}

SEAM("_ZN6srsenb14mac_controller17handle_con_reconfERKN4asn13rrc23rrc_conn_recfg_r8_ies_sERKN6"
     "srsran21rrc_ue_capabilities_tE",
     void, reconfigure, (mac_controller *, const Reconfiguration &, const Capabilities &));
void wrap_reconfigure(mac_controller *mac, const Reconfiguration &message,
                      const Capabilities &capabilities)
{
    learn_capabilities(mac->rnti, capabilities);
    real_reconfigure(mac, message, capabilities);
}

SEAM("_ZN6srsenb14mac_controller24handle_target_enb_ho_cmdERKN4asn13rrc23rrc_conn_recfg_r8_ies_sE"
     "RKN6srsran21rrc_ue_capabilities_tE",
     void, hand_over, (mac_controller *, const Reconfiguration &, const Capabilities &));
void wrap_hand_over(mac_controller *mac, const Reconfiguration &message,
                    const Capabilities &capabilities)
{
    learn_capabilities(mac->rnti, capabilities);
    real_hand_over(mac, message, capabilities);
}

} // namespace srsran_adapter
