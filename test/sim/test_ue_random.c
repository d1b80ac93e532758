/* Whatever the configuration and the fading, the receiver accepts what the simulated UE sends. */
#include "sim/ue_rig.h"
#include "support/random_config.h"
#include "support/suite.h"

#include <math.h>

enum {
    FEWEST_CONFIGS = 160,
    MOST_CONFIGS = 2000, /* it goes on only while something has not been seen */
    SUBFRAMES = 330,
    REQUEST_PERIOD = 97,
    /* Fading costs more than the rest, so each cell keeps one draw for so many subframes. */
    COHERENCE = 128
};

typedef struct random_radio {
    const random_config *config;
    fading *channels[RANDOM_CONFIG_MAX_CELLS];
    uint64_t seed;
} random_radio;

static ue_measurement measure(void *context, ltecsi_csi_source source, uint32_t cri,
                              ltecsi_tti report_tti)
{
    const random_radio *radio = context;
    uint32_t cell = 0;
    for (uint32_t n = 0; n < radio->config->ue.n_scells; n++) {
        cell = radio->config->scells[n].scell_index == source.serving_cell ? n + 1 : cell;
    }
    const ltecsi_tti draw = report_tti / COHERENCE;
    uint64_t state = radio->seed + (uint64_t)(draw * 1000 + cri * 100 + source.process * 10);
    const float snr_db = (float)random_below(&state, 50) - 10;
    return (ue_measurement){fading_at(radio->channels[cell], draw), powf(10, snr_db / 10)};
}

typedef struct coverage {
    uint64_t types;
    uint32_t kinds, ranks, sources, fields;
    uint32_t sent, barred;
} coverage;

static void note(const ue_rig *rig, coverage *seen)
{
    for (uint32_t n = 0; n < rig->heard.n_reports; n++) {
        const ltecsi_report *report = &rig->heard.reports[n];
        ltecsi_process_info info = {0};
        ltecsi_csi_get_process_info(rig->receiver, rig->rnti, report->source, &info);
        seen->types |= 1ULL << report->type;
        seen->kinds |= 1U << info.codebooks[report->cri].kind;
        seen->sources |= 1U << report->source.kind;
        seen->fields |= report->fields;
        seen->ranks |= 1U << (report->rank - 1);
    }
}

static void run(const random_config *config, uint64_t *state, coverage *seen)
{
    random_radio radio = {.config = config, .seed = random_below(state, 1U << 30)};
    for (uint32_t n = 0; n < config->n_cells; n++) {
        radio.channels[n] = fading_create(
            &(fading_config){.profile = FADING_EPA,
                             .doppler_hz = 300,
                             .n_prbs = config->cells[n].n_prbs,
                             .antennas = {.n_tx = 16, .n_rx = random_below(state, 3) == 0 ? 8 : 2},
                             .seed = radio.seed + n});
        ck_assert_ptr_nonnull(radio.channels[n]);
    }
    static ue_rig rig;
    const ue_options options = {.cqi_noise_db = 2, .seed = radio.seed};
    ue_rig_start(&rig, config->cells, config->n_cells, &config->ue, &options,
                 (ue_radio){measure, &radio});
    const bool has_short_ttis = config->ue.pcell.short_tti.length != LTECSI_SHORT_TTI_OFF;
    for (uint32_t n = 1; n <= SUBFRAMES; n++) {
        const ltecsi_uplink request = {.pusch = true,
                                       .csi_request = n / REQUEST_PERIOD,
                                       .short_tti = has_short_ttis && random_below(state, 2)};
        const ltecsi_status status = ue_rig_step(&rig, n % REQUEST_PERIOD == 0 ? &request : NULL);
        seen->sent += status == LTECSI_OK;
        seen->barred += status == LTECSI_ERR_RESTRICTED;
        if (status != LTECSI_OK && status != LTECSI_ERR_NOT_DUE &&
            status != LTECSI_ERR_RESTRICTED) {
            ck_abort_msg("the UE says %s", ltecsi_status_name(status));
        }
        note(&rig, seen);
    }
    rig_stop(&rig);
    for (uint32_t n = 0; n < config->n_cells; n++) {
        fading_destroy(radio.channels[n]);
    }
}

static const coverage everything = {
    .types = ((2ULL << LTECSI_TYPE_11) - (1ULL << LTECSI_TYPE_1)) |
             ((2ULL << LTECSI_MODE_3_2) - (1ULL << LTECSI_MODE_1_0)),
    .kinds = (2U << LTECSI_CODEBOOK_CLASS_B) - 1,
    .sources = (2U << LTECSI_SOURCE_SHORT_TTI) - 1,
    .fields = 2U * LTECSI_FIELD_NARROWBAND - 1,
    .ranks = (1U << LTECSI_MAX_RANK) - 1,
};

static bool is_complete(const coverage *seen)
{
    return seen->types == everything.types && seen->kinds == everything.kinds &&
           seen->ranks == everything.ranks && seen->sources == everything.sources &&
           seen->fields == everything.fields;
}

START_TEST(every_type_mode_codebook_and_rank_is_sent_and_accepted)
{
    static random_config config;
    coverage seen = {0};
    uint64_t state = 1;
    for (uint32_t n = 0; n < (is_complete(&seen) ? FEWEST_CONFIGS : MOST_CONFIGS); n++) {
        random_config_of_family(&config, (config_family)(n % CSI_FAMILIES), &state);
        run(&config, &state, &seen);
    }
    ck_assert_uint_eq(seen.types, everything.types);
    ck_assert_uint_eq(seen.kinds, everything.kinds);
    ck_assert_uint_eq(seen.ranks, everything.ranks);
    ck_assert_uint_eq(seen.sources, everything.sources);
    ck_assert_uint_eq(seen.fields, everything.fields);
    ck_assert_uint_lt(seen.barred, seen.sent / 100);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_type_mode_codebook_and_rank_is_sent_and_accepted);
}
