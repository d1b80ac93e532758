/* The one UE of a test program, on planted channels: configure(), start(), plant(), then ask. */
#ifndef TEST_SIM_PLANTED_UE_H
#define TEST_SIM_PLANTED_UE_H

#include "sim/ue_rig.h"
#include "spec/codebooks.h"
#include "support/suite.h"

enum {
    PRBS = 50 /* subbands have 6 PRBs, the last 2; in modes 2-x they have 3 */
};

static const ltecsi_codebook one_port = {.kind = LTECSI_CODEBOOK_NONE, .ports = 1};
static const ltecsi_codebook two_ports = TWO_PORTS;
static const ltecsi_codebook four_ports = FOUR_PORTS;
static const ltecsi_codebook eight_ports = EIGHT_PORTS;

static planted_channel channels[4];
static ue_rig rig;
static ltecsi_cell_config cell;
static ltecsi_ue_config ue;
static ltecsi_process_config *const process = &ue.pcell.processes[0];

static inline void configure(uint8_t transmission_mode, uint8_t crs_ports,
                             ltecsi_aperiodic_mode mode)
{
    cell = (ltecsi_cell_config){.n_prbs = PRBS, .crs_ports = crs_ports};
    ue = (ltecsi_ue_config){.rnti = 70, .category = 8};
    ue.pcell.transmission_mode = transmission_mode;
    process->aperiodic_mode = mode;
}

static inline void configure_codebook(const ltecsi_codebook *codebook, ltecsi_aperiodic_mode mode)
{
    configure(9, 2, mode);
    rig_use_codebook(process, codebook);
}

static inline void start_with(const ue_options *options)
{
    if (rig.ue) {
        rig_stop(&rig);
    }
    ue_rig_start(&rig, &cell, 1, &ue, options, planted_radio(channels));
}

static inline void start(void)
{
    start_with(NULL);
}

static inline void stop(void)
{
    rig_stop(&rig);
    rig.ue = NULL;
}

static inline void plant(uint32_t n, const ltecsi_codebook *codebook, uint32_t rank, ltecsi_pmi pmi,
                         float sinr_db)
{
    plant_nothing(&channels[n], PRBS, codebook->ports, FADING_MAX_RX, sinr_db);
    plant_precoder(&channels[n], codebook, rank, pmi, 0, PRBS, 0);
}

static inline ltecsi_pmi index_of(uint16_t i2)
{
    return (ltecsi_pmi){.i2 = i2};
}

/* The wideband CQI of a UE with one port. */
static inline uint32_t cqi_at(float snr_db)
{
    plant(0, &one_port, 1, index_of(0), snr_db);
    return rig_request(&rig).cqi[0];
}

#endif
