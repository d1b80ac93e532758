#include "support/air.h"

#include "support/suite.h"

#include <string.h>

ltecsi_bits air_bits(const char *text)
{
    static uint8_t strings[64][80];
    static size_t next;
    uint8_t *bytes = memset(strings[next++ % COUNT_OF(strings)], 0, sizeof(strings[0]));
    uint32_t count = 0;
    for (; *text; text++) {
        if (*text != ' ') {
            ck_assert_uint_lt(count, 8 * sizeof(strings[0]));
            bytes[count / 8] |= (*text == '1') << (7 - count % 8);
            count++;
        }
    }
    return (ltecsi_bits){bytes, count};
}

ltecsi_periodic_config air_periodic(int cqi_index, int ri_index)
{
    return (ltecsi_periodic_config){
        .indices[0].cqi_pmi = {cqi_index >= 0, cqi_index >= 0 ? cqi_index : 0},
        .indices[0].ri = {ri_index >= 0, ri_index >= 0 ? ri_index : 0},
    };
}

ltecsi_ue_config air_ue(int transmission_mode, int cqi_index, int ri_index)
{
    ltecsi_ue_config ue = {.rnti = AIR_RNTI, .category = 8};
    ue.pcell.transmission_mode = transmission_mode;
    ue.pcell.processes[0].periodic = air_periodic(cqi_index, ri_index);
    return ue;
}

ltecsi_cell_config air_fdd(int n_prbs, int crs_ports)
{
    return (ltecsi_cell_config){.n_prbs = n_prbs, .crs_ports = crs_ports};
}

ltecsi_cell_config air_tdd(int n_prbs, int crs_ports, int assignment, int special_pattern)
{
    ltecsi_cell_config cell = air_fdd(n_prbs, crs_ports);
    cell.duplex = LTECSI_TDD;
    cell.subframe_assignment = assignment;
    cell.special_subframe_pattern = special_pattern;
    return cell;
}

ltecsi_enb *air_enb(ltecsi_cell_config cell, const ltecsi_ue_config *ue)
{
    const ltecsi_cell_config cells[] = {cell, cell, cell, cell, cell};
    const ltecsi_enb_config config = {.cells = cells, .n_cells = COUNT_OF(cells)};
    ltecsi_enb *enb = NULL;
    ltecsi_error error;
    ck_assert_msg(ltecsi_enb_create(&config, &enb, &error) == LTECSI_OK &&
                      ltecsi_ue_add(enb, ue, &error) == LTECSI_OK,
                  "%s: %s", error.field, error.reason);
    for (int index = 0; index < ue->n_scells; index++) {
        ck_assert_int_eq(
            ltecsi_ue_activate_scell(enb, ue->rnti, ue->scells[index].scell_index, true, 0),
            LTECSI_OK);
    }
    return enb;
}

ltecsi_status air_try_pucch(ltecsi_enb *enb, ltecsi_tti tti, const char *payload)
{
    const ltecsi_indication indication = {.rnti = AIR_RNTI, .tti = tti, .cqi = air_bits(payload)};
    return ltecsi_csi_receive(enb, &indication, NULL);
}

ltecsi_status air_try_pusch(ltecsi_enb *enb, ltecsi_tti tti, int request, const char *ri,
                            const char *cqi)
{
    const ltecsi_indication indication = {
        .rnti = AIR_RNTI,
        .tti = tti,
        .uplink = {.pusch = true, .csi_request = request},
        .ri = air_bits(ri),
        .cqi = air_bits(cqi),
    };
    return ltecsi_csi_receive(enb, &indication, NULL);
}

ltecsi_expectation air_expect(const ltecsi_enb *enb, ltecsi_tti tti, ltecsi_uplink uplink)
{
    ltecsi_expectation expectation;
    ck_assert_int_eq(ltecsi_csi_expect(enb, AIR_RNTI, tti, &uplink, &expectation), LTECSI_OK);
    return expectation;
}

ltecsi_csi_state air_state_of(const ltecsi_enb *enb, ltecsi_csi_source source, ltecsi_csi_view view)
{
    ltecsi_csi_state state;
    ck_assert_int_eq(ltecsi_csi_get_state(enb, AIR_RNTI, source, view, &state), LTECSI_OK);
    return state;
}

ltecsi_csi_state air_state(const ltecsi_enb *enb, ltecsi_csi_view view)
{
    return air_state_of(enb, (ltecsi_csi_source){0}, view);
}

ltecsi_report_type air_due(const ltecsi_enb *enb, ltecsi_tti tti)
{
    const ltecsi_expectation expectation = air_expect(enb, tti, (ltecsi_uplink){0});
    ck_assert_uint_le(expectation.n_reports, 1);
    return expectation.n_reports ? expectation.reports[0].type : LTECSI_REPORT_NONE;
}
