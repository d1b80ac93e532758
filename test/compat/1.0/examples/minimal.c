/* One UE reports its channel, and gets a grant. */
#include <ltecsi/ltecsi.h>
#include <stdio.h>

int main(void)
{
    const ltecsi_cell_config cell = {.n_prbs = 100, .crs_ports = 2};
    ltecsi_ue_config ue = {.rnti = 70, .category = 4, .pcell.transmission_mode = 4};
    ue.pcell.processes[0].periodic.indices[0] =
        (ltecsi_periodic_indices){.cqi_pmi = {true, 7}, .ri = {true, 1}};

    ltecsi_enb *enb = NULL;
    ltecsi_error error;
    if (ltecsi_enb_create(&(ltecsi_enb_config){.cells = &cell, .n_cells = 1}, &enb, &error) ||
        ltecsi_ue_add(enb, &ue, &error)) {
        printf("%s: %s\n", error.field, error.reason);
        ltecsi_enb_destroy(enb);
        return 1;
    }

    /* From the PHY: RI 2 in subframe 9, then CQI 15 for both codewords and a PMI in subframe 10. */
    const ltecsi_indication rank = {.rnti = 70, .tti = 9, .cqi = {(const uint8_t[]){0x80}, 1}};
    const ltecsi_indication cqi = {.rnti = 70, .tti = 10, .cqi = {(const uint8_t[]){0xf1}, 8}};
    printf("RI: %s\n", ltecsi_status_name(ltecsi_csi_receive(enb, &rank, NULL)));
    printf("CQI: %s\n", ltecsi_status_name(ltecsi_csi_receive(enb, &cqi, NULL)));

    static ltecsi_schedule schedule;
    ltecsi_sched_set_buffer(enb, 70, LTECSI_FIRST_DATA_BEARER, LTECSI_FULL_BUFFER, LTECSI_NEVER);
    ltecsi_sched_run(enb, &(ltecsi_subframe){.tti = 11}, &schedule);
    for (uint32_t index = 0; index < schedule.n_grants; index++) {
        const ltecsi_transmission *sent = &schedule.grants[index].transmission;
        printf("RNTI %u: %u PRBs, %u layers, %u + %u bits\n", sent->rnti, sent->n_prbs,
               sent->layers, sent->blocks[0].tbs_bits, sent->blocks[1].tbs_bits);
    }
    ltecsi_enb_destroy(enb);
    return 0;
}
