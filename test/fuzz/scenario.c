/* The scenario loader: a YAML file, and after a form feed the CSV of any trace that it names. */
#include "scenario/scenario.h"
#include "fuzz/files.h"
#include "scenario/trace.h"
#include "support/ledger.h"

enum {
    MOST_UES_TO_SET_UP = 64
};

static void play_trace(const sim_trace *trace)
{
    const trace_series *series = trace_find(trace->contents, trace->rnti, 0);
    REQUIRE(series && series->n_bands >= 1 && series->n_bands <= TRACE_MAX_BANDS);
    for (uint64_t time_ms = 0; time_ms < UINT32_MAX; time_ms = 7 * time_ms + 1) {
        const uint32_t row = trace_row_at(series, time_ms);
        REQUIRE(row < series->n_rows);
        const int value = series->values[(row + 1) * series->n_bands - 1] / TRACE_STEPS_PER_UNIT;
        REQUIRE(value >= TRACE_LOWEST_DB && value <= TRACE_HIGHEST_DB);
    }
}

/* The library takes whatever loads, in as much memory as was foretold. */
static void set_up(scenario *loaded)
{
    ledger books = {0};
    loaded->allocator = ledger_allocator(&books);
    ltecsi_enb *enb = NULL;
    scenario_error error;
    if (!scenario_create_enb(loaded, &enb, &error)) {
        FAIL("it loads, but: %s", error.message);
    }
    const size_t taken = (size_t)books.bytes;
    REQUIRE(loaded->n_ues == 0 || scenario_footprint(loaded) == taken);
    ltecsi_enb_destroy(enb);
    REQUIRE(books.bytes == 0);
}

static void use(scenario *loaded)
{
    for (const scenario_ue *ue = loaded->ues; ue < loaded->ues + loaded->n_ues; ue++) {
        REQUIRE(scenario_find_ue(loaded, ue->config.rnti) == ue);
        if (ue->sim.channel.trace.file) {
            play_trace(&ue->sim.channel.trace);
        }
    }
    if (loaded->n_ues <= MOST_UES_TO_SET_UP) {
        set_up(loaded);
    }
}

void fuzz_scenario(const uint8_t *bytes, size_t size)
{
    scenario loaded;
    scenario_error error;
    files_offer(bytes, size);
    const bool valid = scenario_load(FILES_MAIN, &loaded, &error);
    files_withdraw();
    if (valid) {
        use(&loaded);
        scenario_free(&loaded);
    } else {
        files_require_message(&error);
    }
}
