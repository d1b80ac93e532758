/* Seeded properties of the receiver, over random legal configurations and random payloads. */
#include "support/air.h"
#include "support/random_config.h"
#include "support/suite.h"

enum {
    CONFIGS_PER_FAMILY = 12,
    SUBFRAMES = 1200,
    MAX_SOURCES = 2 * RANDOM_CONFIG_MAX_CELLS * LTECSI_MAX_PROCESSES * LTECSI_MAX_SETS
};

typedef struct bench {
    uint64_t random;
    random_config config;
    ltecsi_enb *enb;
    uint16_t rnti;
    ltecsi_csi_source sources[MAX_SOURCES];
    int n_sources;
    long accepted, refused, activations;
} bench;

static void add_sources_of(bench *b, uint8_t serving_cell)
{
    for (int id = 1; id <= LTECSI_MAX_PROCESSES; id++) {
        for (int n = 0; n < LTECSI_MAX_SETS * (LTECSI_SOURCE_SHORT_TTI + 1); n++) {
            const ltecsi_csi_source source = {serving_cell, id, n % LTECSI_MAX_SETS,
                                              n / LTECSI_MAX_SETS};
            ltecsi_process_info info;
            if (ltecsi_csi_get_process_info(b->enb, b->rnti, source, &info) == LTECSI_OK) {
                b->sources[b->n_sources++] = source;
            }
        }
    }
}

static void set_up(bench *b, config_family family)
{
    random_config_of_family(&b->config, family, &b->random);
    const ltecsi_enb_config config = {.cells = b->config.cells, .n_cells = b->config.n_cells};
    ck_assert_int_eq(ltecsi_enb_create(&config, &b->enb, NULL), LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_add(b->enb, &b->config.ue, NULL), LTECSI_OK);
    b->rnti = b->config.ue.rnti;
    b->n_sources = 0;
    add_sources_of(b, 0);
    for (int index = 0; index < b->config.ue.n_scells; index++) {
        ltecsi_ue_activate_scell(b->enb, b->rnti, b->config.scells[index].scell_index, true, 0);
        add_sources_of(b, b->config.scells[index].scell_index);
    }
}

/* Check's assertions each write to a pipe, which is too slow for the inner loops here. */
#define require(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            ck_abort_msg("%s", #condition);                                                        \
        }                                                                                          \
    } while (0)

static uint64_t mix(uint64_t digest, int64_t value)
{
    return (digest ^ (uint64_t)value) * 1099511628211ULL;
}

static uint64_t digest_of_view(uint64_t digest, const ltecsi_csi_state *state)
{
    const int64_t values[] = {state->cri,
                              state->rank,
                              state->pti,
                              state->uncertain,
                              state->cqi[0],
                              state->cqi[1],
                              state->pmi.i1,
                              state->pmi.i12,
                              state->pmi.i2,
                              state->cri_stamp.received,
                              state->rank_stamp.received,
                              state->i1_stamp.received,
                              state->cqi_stamp.received};
    for (size_t index = 0; index < COUNT_OF(values); index++) {
        digest = mix(digest, values[index]);
    }
    for (int rbg = 0; rbg < state->n_rbgs; rbg++) {
        const ltecsi_rbg_state *shown = &state->rbgs[rbg];
        digest = mix(digest, shown->cqi[0] | shown->cqi[1] << 8 | shown->i2 << 16);
        digest = mix(digest, shown->stamp.received);
    }
    return digest;
}

/* Whatever was sent, a scheduler must find only values that the configuration allows. */
static void require_legal(const bench *b, ltecsi_csi_source source, const ltecsi_csi_state *state,
                          ltecsi_tti now)
{
    ltecsi_process_info info;
    require(ltecsi_csi_get_process_info(b->enb, b->rnti, source, &info) == LTECSI_OK);
    require(state->cri < info.n_resources && state->n_codewords <= state->rank);
    require(info.allowed_ranks[state->cri] >> (state->rank - 1) & 1);
    require(state->cqi_stamp.reference <= state->cqi_stamp.received);
    require(state->cqi_stamp.received <= now);
    for (int rbg = 0; rbg < state->n_rbgs; rbg++) {
        const ltecsi_rbg_state *shown = &state->rbgs[rbg];
        require(shown->cqi[0] <= LTECSI_MAX_CQI && shown->cqi[1] <= LTECSI_MAX_CQI);
        const ltecsi_pmi pmi = {state->pmi.i1, state->pmi.i12, shown->i2, state->pmi.i13,
                                state->pmi.rpi};
        require(state->i2_stamp.received == LTECSI_NEVER ||
                ltecsi_csi_check_precoder(b->enb, b->rnti, source, state->cri, state->rank, pmi) ==
                    LTECSI_OK);
    }
}

static uint64_t checked_digest(const bench *b, ltecsi_tti now)
{
    uint64_t digest = 1;
    for (int index = 0; index < b->n_sources; index++) {
        for (int view = LTECSI_VIEW_USABLE; view <= LTECSI_VIEW_APERIODIC; view++) {
            ltecsi_csi_state state;
            require(ltecsi_csi_get_state(b->enb, b->rnti, b->sources[index], view, &state) ==
                    LTECSI_OK);
            require_legal(b, b->sources[index], &state, now);
            digest = digest_of_view(digest, &state);
        }
    }
    return digest;
}

/* The payload ends at the end of its array, so that AddressSanitizer sees a read past it. */
static ltecsi_bits random_bits(bench *b, uint8_t *end, uint32_t n_bits)
{
    uint8_t *start = end - (n_bits + 7) / 8;
    for (uint8_t *byte = start; byte < end; byte++) {
        *byte = random_below(&b->random, 256);
    }
    return (ltecsi_bits){start, n_bits};
}

static ltecsi_status send_random_bits(bench *b, ltecsi_tti tti, ltecsi_uplink uplink,
                                      const ltecsi_expectation *expectation)
{
    uint8_t ri[LTECSI_MAX_PAYLOAD_BYTES];
    uint8_t cqi[LTECSI_MAX_PAYLOAD_BYTES];
    ltecsi_indication indication = {b->rnti, tti, uplink,
                                    .ri = random_bits(b, ri + sizeof(ri), expectation->ri_bits)};
    uint32_t length = expectation->candidates[random_below(&b->random, expectation->n_candidates)];
    if (expectation->reports[0].type >= LTECSI_MODE_1_0) {
        (void)ltecsi_csi_cqi_length(b->enb, &indication, &length);
    }
    length += random_below(&b->random, 20) == 0;
    indication.cqi = random_bits(b, cqi + sizeof(cqi), length);
    return ltecsi_csi_receive(b->enb, &indication, NULL);
}

/* It is refused for all but one count of resources, and for processes with periodic CSI-RS. */
static void activate_at_random(bench *b, ltecsi_tti tti)
{
    const ltecsi_csi_source source = b->sources[random_below(&b->random, b->n_sources)];
    const uint32_t span = 1 + random_below(&b->random, LTECSI_MAX_RESOURCES);
    b->activations +=
        ltecsi_csi_activate_resources(b->enb, b->rnti, source, random_below(&b->random, 1U << span),
                                      tti + 8) == LTECSI_OK;
}

static void run_subframe(bench *b, ltecsi_tti tti, uint64_t *digest)
{
    ltecsi_uplink uplink = {.pusch = random_below(&b->random, 8) == 0};
    uplink.csi_request =
        uplink.pusch && random_below(&b->random, 3) == 0 ? 1 + random_below(&b->random, 3) : 0;
    uplink.short_tti = uplink.csi_request != 0 && random_below(&b->random, 3) == 0;
    if (tti % 16 == 0) {
        activate_at_random(b, tti);
    }
    ltecsi_expectation expectation;
    require(ltecsi_csi_expect(b->enb, b->rnti, tti, &uplink, &expectation) == LTECSI_OK);
    if (expectation.n_reports == 0) {
        return;
    }
    require(uplink.csi_request != 0 || ltecsi_csi_due(b->enb, tti, NULL, 0) == 1);

    if (send_random_bits(b, tti, uplink, &expectation) == LTECSI_OK) {
        b->accepted++;
    } else {
        b->refused++;
        require(checked_digest(b, tti) == *digest);
        require(ltecsi_csi_missed(b->enb, b->rnti, tti, &uplink) == LTECSI_OK);
    }
    *digest = checked_digest(b, tti);
}

START_TEST(random_bits_never_corrupt_the_state)
{
    static bench b;
    b = (bench){.random = 100 + _i};
    /* One family holds many features. */
    for (int round = 0; round < CONFIGS_PER_FAMILY * (_i == FAMILY_RELEASE_14 ? 4 : 1); round++) {
        set_up(&b, _i);
        const ltecsi_tti start = LTECSI_SUBFRAMES_PER_CYCLE - SUBFRAMES / 2;
        uint64_t digest = checked_digest(&b, start);
        for (ltecsi_tti tti = start; tti < start + SUBFRAMES; tti++) {
            run_subframe(&b, tti, &digest);
        }
        ltecsi_enb_destroy(b.enb);
    }
    ck_assert_int_gt(b.accepted, 100);
    ck_assert_int_gt(b.refused, 10);
    ck_assert(_i != FAMILY_RELEASE_14 || b.activations > 10);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_bits_never_corrupt_the_state, 0, CSI_FAMILIES);
}
