/* The report decoder: one UE of any legal configuration, and any bits whenever a report is due. */
#include "fuzz/configs.h"
#include "fuzz/reports.h"
#include "fuzz/watch.h"
#include "ltecsi/link.h"
#include "ltecsi/tables.h"

enum {
    MOST_CHANGES = 4,
    MOST_INDICATIONS = 100,
    LONGEST_WAIT = 160
};

typedef struct receiver {
    input in;
    random_config config;
    watch memory;
    ltecsi_enb *enb;
    ltecsi_tti tti;
} receiver;

/* Damage that the library accepts leads to legal configurations that the generator never makes. */
static void take_config(input *in, random_config *config)
{
    input again = *in;
    configs_take_legal(in, config);
    for (uint32_t count = take_below(in, MOST_CHANGES); count > 0; count--) {
        configs_damage_ue(in, config);
    }
    if (!configs_are_accepted(config)) {
        configs_take_legal(&again, config);
    }
}

static void set_up(receiver *r)
{
    take_config(&r->in, &r->config);
    const ltecsi_ue_config *ue = &r->config.ue;
    const ltecsi_enb_config config = {.cells = r->config.cells,
                                      .n_cells = r->config.n_cells,
                                      .max_ues = 1,
                                      .allocator = watch_allocator(&r->memory)};
    REQUIRE(ltecsi_enb_create(&config, &r->enb, NULL) == LTECSI_OK);
    REQUIRE(ltecsi_ue_add(r->enb, ue, NULL) == LTECSI_OK);
    for (uint32_t i = 0; i < ue->n_scells; i++) {
        REQUIRE(ltecsi_ue_activate_scell(r->enb, ue->rnti, ue->scells[i].scell_index, true, 0) ==
                LTECSI_OK);
    }
    r->tti = take_below(&r->in, LTECSI_SUBFRAMES_PER_CYCLE);
}

/* Whatever decodes also encodes, to as many bits. */
static void require_encodable(const receiver *r, const ltecsi_indication *sent,
                              const ltecsi_expectation *expected, const ltecsi_reports *decoded)
{
    ltecsi_payload payload;
    /* Another candidate length means another rank than the expectation's. */
    if (sent->cqi.n_bits == expected->cqi_bits || expected->n_candidates <= 1) {
        REQUIRE(decoded->n_reports == expected->n_reports);
        REQUIRE(ltecsi_csi_encode(r->enb, sent->rnti, expected, decoded->reports, &payload) ==
                LTECSI_OK);
        REQUIRE(payload.ri_bits == sent->ri.n_bits && payload.cqi_bits == sent->cqi.n_bits);
    }
}

static void require_usable(const receiver *r)
{
    const ltecsi_link_request request = {.rnti = r->config.ue.rnti,
                                         .cell = r->config.ue.pcell.cell,
                                         .tti = r->tti + 4,
                                         .cfi = 2,
                                         .rbgs = 7};
    ltecsi_transmission chosen;
    ltecsi_precoder precoder;
    if (ltecsi_link_choose(r->enb, &request, &chosen) == LTECSI_OK && chosen.pmi_rank > 0) {
        REQUIRE(ltecsi_transmission_precoder(&chosen, 1, &precoder) == LTECSI_OK);
    }
}

static void receive(receiver *r, ltecsi_indication *sent, const ltecsi_expectation *expected)
{
    REQUIRE(expected->n_candidates == 0 || expected->candidates[0] == expected->cqi_bits);
    const bool watched = take_one_in(&r->in, 8);
    reports_take_bits(&r->in, r->enb, expected, sent);
    if (watched) {
        watch_note(&r->memory);
    }
    ltecsi_reports decoded;
    if (ltecsi_csi_receive(r->enb, sent, &decoded) == LTECSI_OK) {
        require_encodable(r, sent, expected, &decoded);
        for (uint32_t i = 0; i < decoded.n_reports; i++) {
            reports_require_legal(r->enb, sent->rnti, &decoded.reports[i]);
        }
        require_usable(r);
    } else if (watched) {
        watch_require_unchanged(&r->memory, r->enb, "a refused report");
    } else {
        (void)ltecsi_csi_missed(r->enb, sent->rnti, sent->tti, &sent->uplink);
    }
    reports_free_bits(sent);
}

/* The next occasion; or a later one, or one that has passed. */
static void move_on(receiver *r)
{
    const uint32_t step = take_byte(&r->in);
    const ltecsi_tti leap = step < 0xE0 ? 1 : step < 0xF0 ? 0xDF - (int)step : 1 << step % 16;
    r->tti = r->tti + leap > 0 ? r->tti + leap : 0;
    for (uint32_t i = 0; i < LONGEST_WAIT && ltecsi_csi_due(r->enb, r->tti, NULL, 0) == 0; i++) {
        r->tti++;
    }
}

/* The MAC control element, for a process that has it. */
static void activate_resources(receiver *r)
{
    const ltecsi_ue_config *ue = &r->config.ue;
    if (ue->pcell.processes[0].activation.mode != LTECSI_CSI_RS_PERIODIC &&
        take_one_in(&r->in, 8)) {
        const ltecsi_csi_source source = {.process = ue->pcell.processes[0].id};
        const uint32_t resources = take_byte(&r->in);
        (void)ltecsi_csi_activate_resources(r->enb, ue->rnti, source, resources,
                                            r->tti + take_below(&r->in, 16));
    }
}

void fuzz_decoder(const uint8_t *bytes, size_t size)
{
    receiver r = {.in = {bytes, size}};
    set_up(&r);
    const long allocations = r.memory.books.calls;
    for (uint32_t count = 0; r.in.size > 0 && count < MOST_INDICATIONS; count++) {
        move_on(&r);
        activate_resources(&r);
        ltecsi_indication sent = {
            .rnti = r.config.ue.rnti, .tti = r.tti, .uplink = reports_take_uplink(&r.in)};
        ltecsi_expectation expected;
        if (ltecsi_csi_expect(r.enb, sent.rnti, sent.tti, &sent.uplink, &expected) == LTECSI_OK) {
            receive(&r, &sent, &expected);
        }
    }
    REQUIRE(r.memory.books.calls == allocations);
    ltecsi_enb_destroy(r.enb);
    REQUIRE(r.memory.books.bytes == 0);
}
