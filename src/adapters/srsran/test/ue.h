/* A UE for the adapter's tests. It times and packs its CSI with srsRAN's code, not the library's.
 */
#ifndef ADAPTERS_SRSRAN_TEST_UE_H
#define ADAPTERS_SRSRAN_TEST_UE_H

#include "srsenb/hdr/stack/mac/sched_interface.h"
#include "srsran/interfaces/enb_phy_interfaces.h"

struct TestUe {
    uint16_t rnti = 0;
    uint8_t mode = 1;
    uint32_t n_carriers = 1;
    bool aperiodic = false;
    bool qam256 = false;
    uint8_t cqi = 15, rank = 1, pmi = 0;
    uint32_t subband_offsets = 0; /* of aperiodic reports: 2 bits each, subband 0 on top */
    bool full_buffer = true;

    srsran_cqi_report_cfg_t reporting(uint32_t carrier) const;
    srsenb::sched_interface::ue_cfg_t mac_config() const;
    srsenb::phy_interface_rrc_lte::phy_rrc_cfg_list_t phy_config() const;

    struct Csi {
        uint32_t ri_bits, n_bits;
        uint8_t bits[SRSRAN_CQI_MAX_BITS]; /* one in each byte */
    };
    Csi csi(uint32_t n_prbs, uint32_t tti, bool pusch, bool requested) const;
};

#endif
