/*
 * Downlink power, TS 36.213 5.2, against what a UE assumes when it derives a CQI (7.2.3, 7.2.5).
 * All values are in dB, and powers are per RE over that of the CRS.
 *
 * The PHY is taken to send every PDSCH at rho_A and rho_B, also one with UE-specific reference
 * signals. None of this changes between TTIs.
 */
#ifndef SPEC_POWER_H
#define SPEC_POWER_H

#include "ltecsi/config.h"

float power_p_a_db(ltecsi_p_a p_a);

/* rho_B / rho_A, Table 5.2-1: how the PDSCH in symbols with CRS differs. */
float power_rho_b_offset_db(const ltecsi_cell_config *cell);

/* What a UE assumes for a CQI, apart from the 3 dB that transmit diversity on four ports has both
 * there and in rho_A. */
typedef struct power_assumption {
    ltecsi_p_a p_a;
    int8_t nominal_offset; /* in steps of 2 dB; counts if the CQI is measured on CRS */
    int8_t p_c_db;         /* counts if it is measured on CSI-RS */
    bool on_csi_rs;
} power_assumption;

/* Add this to the SINR that a CQI stands for, to get that of a PDSCH at full power with the same
 * scheme. P_B is on both sides, and so is P_A on CRS. */
float power_cqi_correction_db(const ltecsi_cell_config *cell, const power_assumption *assumed);

/* Add this instead to get the SINR at the power of the CRS, as a PDCCH without boost has it. */
float power_cqi_to_crs_db(const ltecsi_cell_config *cell, const power_assumption *assumed);

#endif
