#include "latency_host.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    FIRST_RNTI = 100,
    RI_INDEX = 322, /* in place of every fourth wideband CQI */
    PIPELINE = 8,   /* subframes from a grant to the TTI that its answer can affect */
    PUSCH_DELAY = 4,
    TM10_PROCESSES = 4,
    PACKET_BYTES = 200,
    PACKET_PERIOD = 100,
    DATA_BEARER = LTECSI_FIRST_DATA_BEARER
};

const char *const bench_load_names[BENCH_LOADS] = {"plain", "heavy", "tm10"};

typedef struct in_flight {
    uint32_t n_grants, n_wishes;
    uint16_t rntis[LTECSI_MAX_GRANTS];
    ltecsi_csi_wish wish;
} in_flight;

struct bench_host {
    ltecsi_enb *enb;
    bench_load load;
    uint32_t n_ues;
    ltecsi_tti tti;
    uint64_t random;
    bool failed;
    in_flight pipeline[PIPELINE];
    ltecsi_schedule schedule;
    ltecsi_expectation expectation;
    uint16_t due[LTECSI_MAX_UES];
};

static uint32_t next_random(bench_host *host)
{
    host->random = host->random * 6364136223846793005ULL + 1442695040888963407ULL;
    return (uint32_t)(host->random >> 32);
}

static void require(bench_host *host, ltecsi_status status)
{
    host->failed |= status != LTECSI_OK;
}

/* TS 36.213 Table 7.2.2-1A. */
typedef struct report_period {
    uint16_t ms, first_index;
} report_period;

/* Loads other than the plain one keep as near to 6.4 periodic reports per TTI as the periods allow.
 */
static report_period period_of(const bench_setup *setup)
{
    static const report_period periods[] = {{5, 2},   {10, 7},  {20, 17},
                                            {40, 37}, {80, 77}, {160, 157}};
    const uint32_t sources = setup->n_ues * (setup->load == LOAD_TM10 ? TM10_PROCESSES : 1);
    const uint32_t least_ms = setup->load == LOAD_PLAIN ? 40 : sources / 8;
    size_t index = 0;
    while (periods[index].ms < least_ms && index + 1 < sizeof periods / sizeof periods[0]) {
        index++;
    }
    return periods[index];
}

static ltecsi_periodic_indices indices_for(const bench_setup *setup, uint32_t source)
{
    const report_period period = period_of(setup);
    return (ltecsi_periodic_indices){
        .cqi_pmi = {true, (uint16_t)(period.first_index + source % period.ms)},
        .ri = {setup->load != LOAD_PLAIN, RI_INDEX},
    };
}

static void configure_tm10(const bench_setup *setup, uint32_t index, ltecsi_ue_config *ue)
{
    ue->category = 6;
    ue->pcell.transmission_mode = 10;
    ue->pcell.n_processes = TM10_PROCESSES;
    for (uint32_t position = 0; position < TM10_PROCESSES; position++) {
        ltecsi_process_config *csi = &ue->pcell.processes[position];
        csi->id = (uint8_t)(position + 1);
        csi->pmi_ri_report = true;
        csi->csi_rs_ports[0] = 4;
        csi->periodic.indices[0] = indices_for(setup, TM10_PROCESSES * index + position);
    }
}

ltecsi_ue_config bench_ue(const bench_setup *setup, uint32_t index)
{
    ltecsi_ue_config ue = {.rnti = (uint16_t)(FIRST_RNTI + index), .pcell.transmission_mode = 1};
    ltecsi_process_config *csi = &ue.pcell.processes[0];
    csi->periodic.indices[0] = indices_for(setup, index);
    if (setup->load == LOAD_HEAVY) {
        ue.pcell.transmission_mode = 4;
        csi->periodic.format = LTECSI_SUBBAND_CQI;
        csi->periodic.k = 1;
        csi->aperiodic_mode = LTECSI_APERIODIC_RM31;
    } else if (setup->load == LOAD_TM10) {
        configure_tm10(setup, index, &ue);
    }
    return ue;
}

ltecsi_enb_config bench_enb_config(const bench_setup *setup)
{
    static const ltecsi_cell_config cells[] = {{.n_prbs = 100, .crs_ports = 1},
                                               {.n_prbs = 100, .crs_ports = 2}};
    return (ltecsi_enb_config){.cells = &cells[setup->load != LOAD_PLAIN],
                               .n_cells = 1,
                               .max_ues = setup->n_ues,
                               .allocator = setup->allocator,
                               .simd = setup->simd};
}

ltecsi_footprint bench_footprint(const bench_setup *setup)
{
    const ltecsi_enb_config config = bench_enb_config(setup);
    const ltecsi_ue_config ue = bench_ue(setup, 0);
    ltecsi_footprint footprint = {0};
    ltecsi_enb_footprint(&config, &ue, &footprint, NULL);
    return footprint;
}

static ltecsi_status add_ue(ltecsi_enb *enb, const bench_setup *setup, uint32_t index,
                            ltecsi_error *error)
{
    const ltecsi_ue_config ue = bench_ue(setup, index);
    const ltecsi_status status = ltecsi_ue_add(enb, &ue, error);
    if (status != LTECSI_OK || (setup->load != LOAD_PLAIN && index % 2 == 1)) {
        return status;
    }
    return ltecsi_sched_set_buffer(enb, ue.rnti, DATA_BEARER, LTECSI_FULL_BUFFER, LTECSI_NEVER);
}

bench_host *bench_host_open(const bench_setup *setup)
{
    bench_host *host = calloc(1, sizeof *host);
    if (!host) {
        perror("latency");
        return NULL;
    }
    host->load = setup->load;
    host->n_ues = setup->n_ues;
    host->tti = PIPELINE;
    const ltecsi_enb_config config = bench_enb_config(setup);
    ltecsi_error error;
    ltecsi_status status = ltecsi_enb_create(&config, &host->enb, &error);
    if (status == LTECSI_OK) {
        status = ltecsi_sched_configure(host->enb, &(ltecsi_sched_options){.policy = setup->policy},
                                        &error);
    }
    for (uint32_t index = 0; status == LTECSI_OK && index < setup->n_ues; index++) {
        status = add_ue(host->enb, setup, index, &error);
    }
    if (status != LTECSI_OK) {
        fprintf(stderr, "latency: %s: %s\n", error.field, error.reason);
        bench_host_destroy(host);
        return NULL;
    }
    return host;
}

void bench_host_destroy(bench_host *host)
{
    ltecsi_enb_destroy(host->enb);
    free(host);
}

ltecsi_enb *bench_host_enb(const bench_host *host)
{
    return host->enb;
}

const ltecsi_schedule *bench_host_schedule(const bench_host *host)
{
    return &host->schedule;
}

/* Each UE has its own rank, and a CQI that wanders about its own mean. */
static void receive_report(bench_host *host, uint16_t rnti, const ltecsi_uplink *uplink)
{
    const ltecsi_tti tti = host->tti - PUSCH_DELAY;
    require(host, ltecsi_csi_expect(host->enb, rnti, tti, uplink, &host->expectation));
    const ltecsi_expected_report *report = &host->expectation.reports[0];
    const uint32_t rank = host->load != LOAD_PLAIN && rnti % 3 != 0 ? 2 : 1;
    const uint32_t random = next_random(host);
    const uint8_t ri = (uint8_t)((rank - 1) << 7);
    const uint8_t cqi = (uint8_t)((7 + rnti % 7 + random % 3) << 4);
    uint8_t bytes[8] = {report->type == LTECSI_TYPE_3 ? ri : cqi};
    ltecsi_indication indication = {rnti, tti, *uplink, .cqi = {bytes, host->expectation.cqi_bits}};
    if (uplink->csi_request != 0) {
        /* Subband offsets, which leave the second codeword's wideband CQI in bits 30 to 33. */
        bytes[1] = bytes[5] = (uint8_t)(random >> 8);
        bytes[2] = bytes[6] = (uint8_t)(random >> 16);
        bytes[3] = rank == 2 ? cqi >> 6 : 0;
        bytes[4] = (uint8_t)(cqi << 2);
        indication.ri = (ltecsi_bits){&ri, host->expectation.ri_bits};
        indication.cqi.n_bits = report->cqi_bits[rank - 1];
    }
    require(host, ltecsi_csi_receive(host->enb, &indication, NULL));
}

static void receive_csi(bench_host *host, const in_flight *past)
{
    static const ltecsi_uplink nothing_else = {0};
    const size_t n_due =
        ltecsi_csi_due(host->enb, host->tti - PUSCH_DELAY, host->due, LTECSI_MAX_UES);
    for (size_t index = 0; index < n_due; index++) {
        if (past->n_wishes == 0 || host->due[index] != past->wish.rnti) {
            receive_report(host, host->due[index], &nothing_else);
        }
    }
    if (past->n_wishes != 0) {
        const ltecsi_uplink uplink = {.pusch = true, .csi_request = past->wish.csi_request};
        receive_report(host, past->wish.rnti, &uplink);
    }
}

static void receive_feedback(bench_host *host, const in_flight *past)
{
    for (uint32_t index = 0; index < past->n_grants; index++) {
        ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
        for (uint32_t block = 0; block < LTECSI_MAX_CODEWORDS; block++) {
            const bool nack = host->load != LOAD_PLAIN && next_random(host) % 10 == 0;
            results[block] = nack ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
        }
        require(host, ltecsi_sched_feedback(host->enb, past->rntis[index], 0, host->tti - PIPELINE,
                                            results));
    }
}

static void receive_packets(bench_host *host)
{
    for (uint32_t index = 1 + 2 * (uint32_t)(host->tti % PACKET_PERIOD); index < host->n_ues;
         index += 2 * PACKET_PERIOD) {
        require(host, ltecsi_sched_set_buffer(host->enb, (uint16_t)(FIRST_RNTI + index),
                                              DATA_BEARER, PACKET_BYTES, LTECSI_NEVER));
    }
}

int bench_host_run_tti(bench_host *host)
{
    in_flight *stage = &host->pipeline[host->tti % PIPELINE];
    receive_csi(host, stage);
    receive_feedback(host, stage);
    if (host->load != LOAD_PLAIN) {
        receive_packets(host);
        stage->n_wishes =
            (uint32_t)ltecsi_sched_csi_wanted(host->enb, 0, host->tti, &stage->wish, 1);
    }
    require(host,
            ltecsi_sched_run(host->enb, &(ltecsi_subframe){.tti = host->tti}, &host->schedule));
    stage->n_grants = host->schedule.n_grants;
    for (uint32_t index = 0; index < stage->n_grants; index++) {
        stage->rntis[index] = host->schedule.grants[index].transmission.rnti;
    }
    host->tti++;
    return host->failed ? -1 : (int)stage->n_grants;
}
