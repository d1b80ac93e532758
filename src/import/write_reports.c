/* When a CSI process reports, in which mode, and on which subframes. */
#include "import/config.h"
#include "import/write_process.h"
#include "scenario/text.h"

static void write_periodic_format(output *out, const field *periodic)
{
    field *format =
        output_take(field_item(field_need(out->job, periodic, "cqi-FormatIndicatorPeriodic~"), 0));
    if (!format) {
        return;
    }
    const bool subband = field_is(format, "subbandCQI~");
    field *submode = field_child(format, "csi-ReportMode~");
    if (!subband && !submode) {
        output_line(out, format->frame, "cqi-FormatIndicatorPeriodic: widebandCQI");
        return;
    }
    output_open(out, format->frame, "cqi-FormatIndicatorPeriodic");
    output_open(out, format->frame, subband ? "subbandCQI" : "widebandCQI");
    output_enumerator(out, "csi-ReportMode", submode, "submode1 submode2");
    output_copy_integer(out, subband ? format : NULL, "k");
    output_enumerator(out, "periodicityFactor", field_child(format, "periodicityFactor~"), "2 4");
    output_close(out);
    output_close(out);
}

static field *find_release_13(const process_fields *from, const char *pattern)
{
    if (from->periodic_13) {
        return field_child(from->periodic_13, pattern);
    }
    field *found = field_search(field_child(from->config, "cqi-ReportConfig-v1310"), pattern);
    return found ? found
                 : field_search(field_child(from->config, "cqi-ReportConfig-v1320"), pattern);
}

void write_periodic(output *out, const process_fields *from)
{
    const field *periodic = from->periodic;
    if (!periodic) {
        return;
    }
    output_open(out, periodic->frame, "cqi-ReportPeriodic");
    output_copy_integer(out, config_periodic(from->config), "cqi-PUCCH-ResourceIndex");
    output_copy_integer(out, periodic, "cqi-pmi-ConfigIndex");
    field *rank = field_child(periodic, "ri-ConfigIndex~");
    output_integer(out, "ri-ConfigIndex", rank);
    if (rank && rank->released) {
        output_note(out, "ri-ConfigIndex has no effect: the UE releases it (TS 36.331 5.3.10.6)");
    }
    write_periodic_format(out, periodic);
    const field *cri = field_child(from->class_b, "csi-RS-ConfigNZPIdListExt~")
                           ? find_release_13(from, "cri-ReportConfig~")
                           : NULL;
    output_copy_integer(out, cri, "cri-ConfigIndex");
    if (field_search(from->config, "csi-SubframePatternConfig~")) {
        const field *second = field_child(periodic, "csi-ConfigIndex~");
        output_copy_integer(out, second, "cqi-pmi-ConfigIndex2");
        output_integer(out, "ri-ConfigIndex2", field_child(second, "ri-ConfigIndex2~"));
        output_integer(out, "cri-ConfigIndex2", field_child(cri, "cri-ConfigIndex2~"));
    }
    if (from->class_a && field_search(periodic, "widebandCQI~")) {
        output_enumerator(out, "periodicityFactorWB", find_release_13(from, "periodicityFactorWB~"),
                          "2 4");
    }
    output_close(out);
}

void write_aperiodic_mode(output *out, const field *holder)
{
    output_enumerator(out, "cqi-ReportModeAperiodic",
                      field_search(holder, "cqi-ReportModeAperiodic~"),
                      "rm12 rm20 rm22 rm30 rm31 rm32 rm10 rm11");
}

void write_subframe_sets(output *out, const field *config)
{
    static const char patterns[] = "subframePatternFDD~|subframeConfig*";
    const field *sets = field_search(config, "csi-SubframePatternConfig~");
    if (sets) {
        output_open(out, sets->frame, "csi-SubframePatternConfig");
        output_sized_bits(out, "csi-MeasSubframeSet1",
                          field_search(field_child(sets, "csi-MeasSubframeSet1~"), patterns));
        output_sized_bits(out, "csi-MeasSubframeSet2",
                          field_search(field_child(sets, "csi-MeasSubframeSet2~"), patterns));
        output_sized_bits(out, "csi-MeasSubframeSets", field_child(sets, "csi-MeasSubframeSets~"));
        output_close(out);
    }
}

static void write_triggers(output *out, const field *aperiodic)
{
    static const char *const triggers[] = {"trigger01",  "trigger10",  "trigger11",  "trigger001",
                                           "trigger010", "trigger011", "trigger100", "trigger101",
                                           "trigger110", "trigger111"};
    for (size_t i = 0; i < sizeof triggers / sizeof triggers[0]; i++) {
        char storage[16];
        text_buffer pattern = text_begin(storage, sizeof storage);
        text_add(&pattern, "%s~", triggers[i]);
        field *trigger = output_take(field_child(aperiodic, storage));
        if (trigger) {
            output_line(out, trigger->frame, "%s: %s", triggers[i],
                        field_boolean(out->job, trigger) ? "true" : "false");
        }
    }
}

void write_process_aperiodic(output *out, const field *process)
{
    const field *first = field_child(process, "cqi-ReportAperiodicProc-r11");
    const field *second = field_child(process, "cqi-ReportAperiodicProc2-r12");
    if (!first) {
        return;
    }
    write_aperiodic_mode(out, first);
    write_triggers(out, first);
    write_triggers(out, field_child(process, "cqi-ReportAperiodicProc-v1310"));
    if (second) {
        const field *mode = field_child(first, "cqi-ReportModeAperiodic~");
        output_take_if_equal(field_child(second, "cqi-ReportModeAperiodic~"),
                             mode ? mode->text : "");
        output_open(out, second->frame, "cqi-ReportAperiodicProc2");
        write_triggers(out, second);
        write_triggers(out, field_child(process, "cqi-ReportAperiodicProc2-v1310"));
        output_close(out);
    }
}
