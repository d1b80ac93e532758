/* The keys of PUCCH-ConfigDedicated that say where a UE's HARQ-ACK goes. */
#include "import/write.h"
#include "scenario/text.h"

static void add_list(output *out, text_buffer *text, const field *list, int32_t max)
{
    const char *separator = "";
    text_add(text, "[");
    FOR_EACH_CHILD (item, list) {
        text_add(text, "%s%d", separator, field_integer(out->job, item, 0, max));
        separator = ", ";
    }
    text_add(text, "]");
}

/* An indicator needs a resource in each list, so lists of different lengths are left to a note. */
static void write_selection(output *out, field *lists)
{
    const field *second = field_item(lists, 1);
    if (!lists || (second && field_count(second) != field_count(field_item(lists, 0)))) {
        return;
    }
    char storage[128];
    text_buffer text = text_begin(storage, sizeof storage);
    FOR_EACH_CHILD (list, output_take(lists)) {
        text_add(&text, "%s", text.length != 0 ? ", " : "");
        add_list(out, &text, list, 2047);
    }
    output_line(out, lists->frame, "n1PUCCH-AN-CS-List: [%s]", storage);
}

static void write_format_3(output *out, field *list)
{
    if (output_take(list)) {
        char storage[64];
        text_buffer text = text_begin(storage, sizeof storage);
        add_list(out, &text, list, 549);
        output_line(out, list->frame, "n3PUCCH-AN-List: %s", storage);
    }
}

static void write_wide(output *out, field *resources)
{
    if (!output_take(resources)) {
        return;
    }
    output_open(out, resources->frame, "resourceConfiguration");
    FOR_EACH_CHILD (resource, resources) {
        const field *size = field_child(resource, "numberOfPRB*");
        output_open_item(out);
        output_integer(out, "startingPRB", field_need(out->job, resource, "startingPRB*"));
        if (size) { /* TS 36.213 Table 10.1.1-2 */
            const int32_t index = field_integer(out->job, size, 0, 6);
            output_line(out, size->frame, "numberOfPRB: %d", index < 6 ? index + 1 : 8);
        }
        output_integer(out, "cdm-index", field_child(resource, "cdm-index*"));
        output_close(out);
    }
    output_close(out);
}

void write_harq_ack(output *out, const serving_cell *pcell, const field *format)
{
    const field *config = &pcell->config;
    const field *release_13 = field_child(config, "pucch-ConfigDedicated-r13");
    /* pucch-Format replaces the feedback mode: TS 36.331 PUCCH-Config, condition TDD. */
    if (!format) {
        field *mode =
            field_child(release_13 ? release_13 : field_child(config, "pucch-ConfigDedicated"),
                        "tdd-AckNackFeedbackMode~");
        /* Only these cells have a choice: TS 36.213 10.1.3. */
        if (pcell->cell.of[FACT_TDD].value && pcell->cell.of[FACT_SUBFRAME_ASSIGNMENT].value != 5) {
            output_enumerator(out, "tdd-AckNackFeedbackMode", mode, "bundling multiplexing");
        }
        return;
    }
    write_selection(out, field_search(format, "n1PUCCH-AN-CS-List~"));
    write_format_3(out, field_child(format, "n3PUCCH-AN-List~"));
    if (field_is(format, "format4~|format5~")) {
        write_format_3(out, field_search(field_child(config, "pucch-ConfigDedicated-v1370"),
                                         "n3PUCCH-AN-List~"));
        write_wide(out, field_child(format, "format4-resourceConfiguration~|"
                                            "format5-resourceConfiguration~"));
        output_if_true(out, "spatialBundlingPUCCH",
                       field_child(release_13, "spatialBundlingPUCCH~"));
        output_if_true(out, "spatialBundlingPUSCH",
                       field_child(release_13, "spatialBundlingPUSCH~"));
    }
    output_enumerator(out, "codebooksizeDetermination",
                      field_child(release_13, "codebooksizeDetermination~"), "dai cc");
}
