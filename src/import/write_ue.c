/* The keys of a UE and of its serving cells, apart from their CSI processes and resources. */
#include "import/config.h"
#include "import/write.h"
#include "scenario/text.h"

#include <string.h>

/* A UE lists its category of each release, in order, and the last one counts. */
static void write_category(output *out, const field *capability)
{
    field *category = NULL;
    field *downlink = NULL;
    FOR_EACH_CHILD (each, capability) {
        *(field_is(each, "ue-Category~") ? &category : &downlink) = each;
    }
    if (category) {
        output_integer(out, "ue-Category", category);
    } else if (out->job->options->category) {
        output_line(out, 0, "ue-Category: %u", out->job->options->category);
    } else {
        output_note(out, "not in the capture, so at the default: ue-Category (--category)");
    }
    if (!downlink) {
        return;
    }
    if (field_is(downlink, "ue-CategoryDL-v1310") && !field_boolean(out->job, downlink)) {
        output_line(out, downlink->frame, "ue-CategoryDL: 17");
    } else if (field_is(downlink, "ue-CategoryDL-v1310|ue-CategoryDL-v1350|ue-CategoryDL-v1430") ||
               field_integer(out->job, downlink, 0, 99) == 0) {
        output_note(out, "not expressed: %s (frame %u)", downlink->name, downlink->frame);
    } else {
        output_integer(out, "ue-CategoryDL", downlink);
    }
}

static int32_t write_mode(output *out, const serving_cell *serving, bool from_defaults,
                          uint32_t frame)
{
    const field *config = &serving->config;
    int32_t mode = config_transmission_mode(out->job, config);
    if (mode > 0) {
        output_take(field_child(config_antenna_info(config), "transmissionMode~"));
        output_line(out, config_antenna_info(config)->frame, "transmissionMode: %d", mode);
    } else if (from_defaults || field_child(config, "antennaInfo|antennaInfo-r10")) {
        mode = serving->cell.of[FACT_PORTS].value == 0 ? 1 : 2;
        output_line(out, 0, "transmissionMode: %d  # the default of TS 36.331 9.2.4", mode);
    } else if (out->job->options->transmission_mode) {
        mode = out->job->options->transmission_mode;
        output_line(out, 0, "transmissionMode: %d", mode);
    } else {
        job_fail(out->job, frame,
                 "the capture starts within this connection, and does not tell its "
                 "transmissionMode (--transmission-mode)");
    }
    return mode;
}

static void write_pdsch(output *out, const field *config)
{
    const field *pdsch = field_child(config, "pdsch-ConfigDedicated|pdsch-ConfigDedicated-r10");
    output_copy_enumerator(out, pdsch, "p-a", "dB-6 dB-4dot77 dB-3 dB-1dot77 dB0 dB1 dB2 dB3");
    output_copy_integer(out, config_reports(config), "nomPDSCH-RS-EPRE-Offset");
    output_if_true(out, "cif-Presence", field_search(config, "cif-Presence~"));
    output_if_present(out, "soundingRS-UL-ConfigDedicatedAperiodic",
                      field_search(config, "srs-ActivateAp~"));
    output_copy_integer(out, field_child(config, "sps-ConfigDL"), "numberOfConfSPS-Processes");
}

static void write_serving(output *out, serving_cell *serving, uint8_t cell, bool from_defaults,
                          uint32_t frame)
{
    field *config = &serving->config;
    output_line(out, 0, "cell: %u", cell);
    const int32_t mode = write_mode(out, serving, from_defaults, frame);
    field *layers = field_search(config, "maxLayersMIMO~");
    if (mode == 3 || mode == 4 || mode >= 9) {
        output_enumerator(out, "maxLayersMIMO", layers, "2 4 8");
    }
    if (mode >= 9 && !layers) {
        output_note(out, "supportedMIMO-CapabilityDL is not imported, so it follows the category");
    }
    output_enumerator(out, "altCQI-Table", field_search(config, "altCQI-Table-r12"),
                      "allSubframes csi-SubframeSet1 csi-SubframeSet2");
    if (mode < 10 && field_search(config, "csi-MeasSubframeSets~")) {
        output_enumerator(out, "trigger-SubframeSetIndicator",
                          field_search(config, "trigger-SubframeSetIndicator~"), "s1 s2");
    }
    write_pdsch(out, config);
    write_processes(out, config, mode);
    write_resources(out, config, mode);
}

static void write_trigger(output *out, const char *key, const field *cells, const field *sets,
                          uint32_t n_triggers, uint32_t n_bits)
{
    if (!cells) {
        return;
    }
    output_open(out, cells->frame, key);
    for (uint32_t i = 0; i < 2 * n_triggers; i++) {
        char storage[64];
        text_buffer name = text_begin(storage, sizeof storage);
        text_add(&name, "trigger%u%s~", i / 2 + 1, i % 2 ? "-SubframeSetIndicator" : "");
        field *bits = field_need(out->job, i % 2 ? sets : cells, storage);
        text_cut(&name, name.length - 1);
        output_bits(out, storage, bits, n_bits);
    }
    output_close(out);
}

static void write_multi_csi(output *out, const field *pucch, const field *format)
{
    field *resources = field_child(format, "format4-MultiCSI*|format5-MultiCSI*");
    if (!output_take(resources)) {
        return;
    }
    output_open(out, resources->frame, "multiCSI");
    output_line(out, resources->frame, "format: %d", resources->is_list ? 4 : 5);
    if (resources->is_list) {
        output_open(out, resources->frame, "numberOfPRB");
        FOR_EACH_CHILD (resource, resources) {
            /* TS 36.213 Table 10.1.1-2 */
            const field *size = field_need(out->job, resource, "numberOfPRB-format4~");
            const int32_t index = field_integer(out->job, size, 0, 6);
            output_line(out, resource->frame, "- %d", index < 6 ? index + 1 : 8);
        }
        output_close(out);
    }
    output_integer(out, "maximumPayloadCoderate", field_child(pucch, "maximumPayloadCoderate~"));
    output_close(out);
}

static void write_pucch(output *out, const serving_cell *pcell)
{
    const field *config = &pcell->config;
    const field *pucch =
        field_child(config, "pucch-ConfigDedicated-v1020|pucch-ConfigDedicated-r13");
    field *format = field_item(field_child(pucch, "pucch-Format~"), 0);
    if (field_is(format, "channelSelection~|format3~|format4~|format5~")) {
        output_line(out, format->frame, "pucch-Format: %.*s",
                    (int)strcspn(output_take(format)->name, "-"), format->name);
        write_multi_csi(out, pucch, format);
    }
    write_harq_ack(out, pcell, format);
    output_if_true(out, "simultaneousAckNackAndCQI",
                   field_child(config_periodic(config), "simultaneousAckNackAndCQI"));
    if (field_is(format, "format*")) {
        output_if_present(out, "simultaneousAckNackAndCQI-Format3",
                          field_search(config, "simultaneousAckNackAndCQI-Format3~"));
    }
    if (field_is(format, "format4~|format5~")) {
        output_if_present(out, "simultaneousAckNackAndCQI-Format4-Format5",
                          field_search(config, "simultaneousAckNackAndCQI-Format4-Format5~"));
    }
    output_if_present(out, "simultaneousPUCCH-PUSCH",
                      field_child(pucch, "simultaneousPUCCH-PUSCH~"));
}

static void write_gaps(output *out, const field *config)
{
    field *gap = field_search(field_child(config, "measGapConfig"), "gp0|gp1");
    if (gap) {
        output_open(out, gap->frame, "measGapConfig");
        output_integer(out, gap->name, gap);
        output_close(out);
    }
}

static void write_scells(output *out, connection *ue, const uint8_t *cells)
{
    bool opened = false;
    for (uint32_t index = 1; index <= MAX_SCELL_INDEX; index++) {
        serving_cell *scell = ue->scells[index];
        if (!scell) {
            continue;
        }
        if (!opened) {
            output_open(out, 0, "sCells");
            opened = true;
        }
        output_open_item(out);
        output_line(out, scell->config.frame, "sCellIndex: %u", index);
        if (!scell->has_uplink) {
            output_line(out, scell->config.frame, "ul-Configuration: false");
        }
        write_serving(out, scell, cells[index], scell->cell.of[FACT_IDENTITY].known,
                      scell->config.frame);
        /* Only the PCell's counts: TS 36.331 CQI-ReportConfig. */
        output_take(field_child(config_periodic(&scell->config), "simultaneousAckNackAndCQI"));
        output_take(field_search(&scell->config, "cqi-Mask~"));
        write_leftovers(out, &scell->config);
        output_close(out);
    }
    if (opened) {
        output_close(out);
    }
}

void write_ue(output *out, connection *ue, const uint8_t *cells)
{
    const field *config = &ue->pcell.config;
    write_category(out, &ue->capability);
    write_serving(out, &ue->pcell, cells[0], ue->from_defaults, ue->first_frame);
    write_trigger(out, "aperiodicCSI-Trigger", field_search(config, "aperiodicCSI-Trigger-r10"),
                  field_search(config, "aperiodicCSI-Trigger-v1250"), 2, 8);
    write_trigger(out, "aperiodicCSI-Trigger-v1310",
                  field_search(config, "aperiodicCSI-Trigger-v1310"),
                  field_search(config, "aperiodicCSI-Trigger2-r13"), 6, 32);
    write_pucch(out, &ue->pcell);
    write_gaps(out, config);
    write_drx(out, config);
    write_leftovers(out, config);
    write_scells(out, ue, cells);
}
