#include "spec/power.h"

#include "spec/frame.h"

float power_p_a_db(ltecsi_p_a p_a)
{
    static const float decibels[] = {
        [LTECSI_P_A_MINUS_6_DB] = -6, [LTECSI_P_A_MINUS_4_77_DB] = -4.77F,
        [LTECSI_P_A_MINUS_3_DB] = -3, [LTECSI_P_A_MINUS_1_77_DB] = -1.77F,
        [LTECSI_P_A_0_DB] = 0,        [LTECSI_P_A_1_DB] = 1,
        [LTECSI_P_A_2_DB] = 2,        [LTECSI_P_A_3_DB] = 3,
    };
    return decibels[p_a];
}

float power_rho_b_offset_db(const ltecsi_cell_config *cell)
{
    /* 1, 4/5, 3/5 and 2/5 on one port; 5/4, 1, 3/4 and 1/2 on two or four. */
    static const float decibels[2][4] = {{0, -0.9691F, -2.2185F, -3.9794F},
                                         {0.9691F, 0, -1.2494F, -3.0103F}};
    return decibels[cell->crs_ports > 1][cell->pdsch.p_b];
}

static float assumed_rho_a_db(const ltecsi_cell_config *cell, const power_assumption *assumed)
{
    return assumed->on_csi_rs ? (float)(cell->pdsch.csi_rs_power_db + assumed->p_c_db)
                              : power_p_a_db(assumed->p_a) + (float)(2 * assumed->nominal_offset);
}

float power_cqi_correction_db(const ltecsi_cell_config *cell, const power_assumption *assumed)
{
    return power_p_a_db(assumed->p_a) - assumed_rho_a_db(cell, assumed);
}

/* The share of the CSI reference resource's REs that are sent at rho_B. It starts at the fourth
 * symbol, so of Table 5.2-2 it has three such symbols, or four with four ports. */
static float rho_b_share(const ltecsi_cell_config *cell)
{
    const uint32_t crs_symbols = cell->crs_ports == 4 ? 4 : 3;
    const uint32_t at_rho_b = crs_symbols * (cell->crs_ports == 1 ? 10 : 8);
    const uint32_t at_rho_a = 12 * (2 * frame_symbols_per_slot(cell) - 3 - crs_symbols);
    return (float)at_rho_b / (float)(at_rho_a + at_rho_b);
}

/* The mean is taken in dB, as a code block's mutual information roughly does. */
float power_cqi_to_crs_db(const ltecsi_cell_config *cell, const power_assumption *assumed)
{
    return -assumed_rho_a_db(cell, assumed) - rho_b_share(cell) * power_rho_b_offset_db(cell);
}
