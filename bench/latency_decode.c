/*
 * Times the decoder alone, with its checks of reserved values and restrictions. No public call
 * stops there, so this part reaches inside the library.
 */
#include "csi/plan.h"
#include "latency.h"
#include "latency_tools.h"
#include "require.h"
#include "runtime/enb.h"
#include "scenario/scenario.h"
#include "sim/random.h"

enum {
    TTIS = 20000,
    REQUEST_PERIOD = 7,
    PAYLOADS = 64, /* of each kind, with random values, so that branches are not all foreseen */
    PAYLOAD_BYTES = 32,
    MAX_KINDS = 96,
    BATCHES = 51,
    PASSES = 40
};

/* The reports of one type and length. Of an aperiodic one, the CQI/PMI part. */
typedef struct report_kind {
    const csi_format *format;
    ltecsi_report start;
    uint32_t n_bits, count;
    bool ri_part;
    uint8_t payloads[PAYLOADS][PAYLOAD_BYTES];
} report_kind;

typedef struct collection {
    report_kind kinds[MAX_KINDS];
    size_t count;
    uint64_t random;
} collection;

static ltecsi_status decode(const report_kind *kind, const uint8_t *payload, ltecsi_report *report)
{
    const ltecsi_bits bits = {payload, kind->n_bits};
    return kind->ri_part ? format_decode_ri(kind->format, bits, 0, report)
                         : format_decode_cqi(kind->format, bits, 0, true, report);
}

static void fill_randomly(collection *all, uint8_t bytes[PAYLOAD_BYTES])
{
    for (size_t index = 0; index < PAYLOAD_BYTES; index++) {
        bytes[index] = (uint8_t)random_bits(&all->random);
    }
}

static void collect(collection *all, const planned_report *planned)
{
    const uint32_t n_bits = planned->cqi_bits != 0 ? planned->cqi_bits : planned->ri_bits;
    for (size_t index = 0; index < all->count; index++) {
        if (all->kinds[index].start.type == planned->type && all->kinds[index].n_bits == n_bits) {
            return;
        }
    }
    require(all->count < MAX_KINDS && n_bits <= 8 * PAYLOAD_BYTES, "too many or too long reports");
    report_kind *kind = &all->kinds[all->count++];
    *kind =
        (report_kind){planned->source->format, .n_bits = n_bits, .ri_part = planned->cqi_bits == 0};
    plan_start_report(planned, &kind->start);
    while (kind->count < PAYLOADS) {
        ltecsi_report report = kind->start;
        fill_randomly(all, kind->payloads[kind->count]);
        kind->count += decode(kind, kind->payloads[kind->count], &report) == LTECSI_OK;
    }
}

/* Random bits take the UE through its ranks and PTIs, and so through all its types. */
static void collect_from_ue(collection *all, ltecsi_enb *enb, uint16_t rnti)
{
    for (ltecsi_tti tti = 0; tti < TTIS; tti++) {
        const bool asked = tti % REQUEST_PERIOD == 0;
        uint8_t bytes[PAYLOAD_BYTES];
        ltecsi_indication heard = {rnti, tti, .uplink = {.pusch = asked, .csi_request = asked}};
        csi_plan plan;
        plan_subframe(enb_find_ue(enb, rnti)->current->csi, tti, &heard.uplink, NULL, &plan);
        if (plan.n_sent != 0) {
            collect(all, plan.sent[0]);
            fill_randomly(all, bytes);
            heard.ri = (ltecsi_bits){bytes, plan.ri_bits};
            heard.cqi.bytes = bytes;
            ltecsi_csi_cqi_length(enb, &heard, &heard.cqi.n_bits);
            ltecsi_csi_receive(enb, &heard, NULL);
        }
    }
}

static double decode_ns(const report_kind *kind)
{
    double batches_ns[BATCHES];
    ltecsi_report report = kind->start;
    for (size_t batch = 0; batch < BATCHES; batch++) {
        uint32_t refused = 0;
        const double start = now_us();
        for (size_t index = 0; index < (size_t)PASSES * PAYLOADS; index++) {
            refused += decode(kind, kind->payloads[index % PAYLOADS], &report) != LTECSI_OK;
        }
        batches_ns[batch] = (now_us() - start) * 1000 / (PASSES * PAYLOADS);
        require(refused == 0, "a payload was refused the second time");
    }
    return quantile(batches_ns, BATCHES, 0.5);
}

static int by_type_and_length(const void *first, const void *second)
{
    const report_kind *a = first;
    const report_kind *b = second;
    return a->start.type != b->start.type ? (int)a->start.type - (int)b->start.type
                                          : (int)a->n_bits - (int)b->n_bits;
}

static void report_kinds(const collection *all, json *out)
{
    printf("\nDecoding with validation: nanoseconds (bits)\n");
    json_begin_array(out, "decoding");
    for (const report_kind *kind = all->kinds; kind < all->kinds + all->count; kind++) {
        const char *name = ltecsi_report_type_name(kind->start.type);
        const double ns = decode_ns(kind);
        if (kind == all->kinds || kind[-1].start.type != kind->start.type) {
            printf("\n%-4s %-3s", report_is_aperiodic(kind->start.type) ? "mode" : "type", name);
        }
        printf(" %6.1f (%3u)", ns, kind->n_bits);
        json_begin_object(out, NULL);
        json_text(out, "report", name);
        json_integer(out, "bits", kind->n_bits);
        json_real(out, "ns", ns, 2);
        json_end_object(out);
    }
    json_end_array(out);
    printf("\n");
}

void measure_decoding(const char *scenario_path, json *out)
{
    static collection all = {.random = 1};
    scenario loaded;
    scenario_error error = {0};
    ltecsi_enb *enb = NULL;
    require(scenario_load(scenario_path, &loaded, &error) &&
                scenario_create_enb(&loaded, &enb, &error),
            error.message);
    for (uint32_t ue = 0; ue < loaded.n_ues; ue++) {
        collect_from_ue(&all, enb, loaded.ues[ue].config.rnti);
    }
    qsort(all.kinds, all.count, sizeof all.kinds[0], by_type_and_length);
    report_kinds(&all, out);
    ltecsi_enb_destroy(enb);
    scenario_free(&loaded);
}
