/* The CSI processes of a serving cell: the one of TM1-9, or those of TM10. */
#include "import/delta.h"
#include "import/write.h"
#include "scenario/text.h"

#include <string.h>

/* Where the fields of one process stand, which depends on the transmission mode. */
typedef struct process_fields {
    const field *config;
    const field *process; /* NULL in TM1-9 */
    const field *csi_rs;
    field *class_a, *class_b;
    field *pmi_ri, *alternative_4tx;
    const field *periodic;
    const field *periodic_13; /* holds what Release 13 adds to `periodic` */
} process_fields;

field *config_processes(const field *config)
{
    return field_search(config, "csi-ProcessToAddModList~");
}

field *config_emimo(const field *config, const field *process)
{
    return field_child(process ? process : field_child(config, "csi-RS-Config-v1310"),
                       "eMIMO-Type-r13");
}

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

static void write_periodic(output *out, const process_fields *from)
{
    const field *periodic = from->periodic;
    if (!periodic) {
        return;
    }
    output_open(out, periodic->frame, "cqi-ReportPeriodic");
    output_copy_integer(out, delta_periodic(from->config), "cqi-PUCCH-ResourceIndex");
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

static void write_aperiodic_mode(output *out, const field *holder)
{
    output_enumerator(out, "cqi-ReportModeAperiodic",
                      field_search(holder, "cqi-ReportModeAperiodic~"),
                      "rm12 rm20 rm22 rm30 rm31 rm32 rm10 rm11");
}

/* A BIT STRING of fixed size, which its name tells: TS 36.331 AntennaInfo, MeasSubframePattern. */
static void write_sized_bits(output *out, const char *key, field *bits)
{
    static const struct {
        const char *names;
        uint32_t n_bits;
    } sizes[] = {
        {"n2TxAntenna-tm3", 2},
        {"n4TxAntenna-tm3|n2TxAntenna-tm5|n2TxAntenna-tm6", 4},
        {"n2TxAntenna-tm4|n2TxAntenna-tm8-r9", 6},
        {"n4TxAntenna-tm5|n4TxAntenna-tm6", 16},
        {"n4TxAntenna-tm8-r9", 32},
        {"n4TxAntenna-tm4", 64},
        {"csi-MeasSubframeSets-r12", 10},
        {"subframeConfig1-5-r10", 20},
        {"subframePatternFDD-r10", 40},
        {"subframeConfig6-r10", 60},
        {"subframeConfig0-r10", 70},
    };
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        if (field_is(bits, sizes[i].names)) {
            output_bits(out, key, bits, sizes[i].n_bits);
        }
    }
}

static void write_subframe_sets(output *out, const field *config)
{
    static const char patterns[] = "subframePatternFDD~|subframeConfig*";
    const field *sets = field_search(config, "csi-SubframePatternConfig~");
    if (sets) {
        output_open(out, sets->frame, "csi-SubframePatternConfig");
        write_sized_bits(out, "csi-MeasSubframeSet1",
                         field_search(field_child(sets, "csi-MeasSubframeSet1~"), patterns));
        write_sized_bits(out, "csi-MeasSubframeSet2",
                         field_search(field_child(sets, "csi-MeasSubframeSet2~"), patterns));
        write_sized_bits(out, "csi-MeasSubframeSets", field_child(sets, "csi-MeasSubframeSets~"));
        output_close(out);
    }
}

/* A BIT STRING of any size. Its length is the `nth` that the holder has. */
static void write_unsized_bits(output *out, const char *key, const field *holder,
                               const char *pattern, uint32_t nth)
{
    field *bits = field_child(holder, pattern);
    if (!bits) {
        return;
    }
    FOR_EACH_CHILD (length, holder) {
        if (field_is(length, FIELD_BIT_LENGTH) && nth-- == 0) {
            output_bits(out, key, bits,
                        (uint32_t)field_integer(out->job, length, 1, FIELD_MAX_BITS));
            return;
        }
    }
    job_fail(out->job, bits->frame, "%s: its length is missing (per.bit_string_length)",
             bits->name);
}

/* What holds the restrictions of a P-C-AndCBSR of Release 11 or 13. */
static const field *restrictions_of(const field *entry)
{
    const field *selection = field_child(entry, "cbsr-Selection~");
    return selection ? field_item(selection, 0) : entry;
}

static void write_restrictions(output *out, const field *holder, const char *suffix)
{
    static const char *const numbers[] = {"", "1", "2", "3"};
    for (uint32_t i = 0; i < sizeof numbers / sizeof numbers[0]; i++) {
        char key_storage[64];
        char pattern_storage[64];
        text_buffer key = text_begin(key_storage, sizeof key_storage);
        text_buffer pattern = text_begin(pattern_storage, sizeof pattern_storage);
        text_add(&key, "codebookSubsetRestriction%s%s", numbers[i], suffix);
        text_add(&pattern, "codebookSubsetRestriction%s-r1*", numbers[i]);
        write_unsized_bits(out, key.text, holder, pattern.text, i == 2);
    }
}

static void take_if_equal(field *value, const char *text)
{
    if (value && strcmp(value->text, text) == 0) {
        output_take(value);
    }
}

/* Class B has a P-C-AndCBSR for each resource, and a scenario one p-C for them all. */
static void write_resource_restrictions(output *out, const field *pairs, uint32_t set,
                                        const field *p_c)
{
    output_open(out, pairs->frame,
                set == 0 ? "codebookSubsetRestriction" : "codebookSubsetRestriction-Set2");
    FOR_EACH_CHILD (pair, pairs) {
        const field *entry = field_item(pair, set);
        write_unsized_bits(out, "", restrictions_of(entry), "codebookSubsetRestriction~", 0);
        take_if_equal(field_child(entry, "p-C~"), p_c ? p_c->text : "");
    }
    output_close(out);
}

/* Returns false if the process has no P-C-AndCBSR, as in TM1-9 without eMIMO-Type. */
static bool write_power_and_restrictions(output *out, const process_fields *from)
{
    const field *per_resource = field_child(from->class_b, "p-C-AndCBSR-PerResourceConfigList~");
    const field *pair =
        per_resource ? field_item(per_resource, 0) : field_child(from->class_a, "p-C-AndCBSRList~");
    field *release_11 = field_child(from->process, "p-C-AndCBSRList~");
    if (from->class_a || field_child(from->class_b, "csi-RS-ConfigNZPIdListExt~|alternative*")) {
        output_take(release_11); /* the UE ignores it: TS 36.331 CSI-Process */
    } else if (!pair) {
        pair = release_11;
    }
    for (uint32_t set = 0; set < 2 && field_item(pair, set); set++) {
        const field *entry = field_item(pair, set);
        field *p_c = field_need(out->job, entry, "p-C~");
        output_integer(out, set == 0 ? "p-C" : "p-C-Set2", p_c);
        if (per_resource && field_count(per_resource) > 1) {
            write_resource_restrictions(out, per_resource, set, p_c);
        } else {
            write_restrictions(out, restrictions_of(entry), set == 0 ? "" : "-Set2");
        }
    }
    return pair != NULL;
}

static int ports_of(output *out, const field *csi_rs)
{
    return 1 << field_integer(out->job, field_need(out->job, csi_rs, "antennaPortsCount~"), 0, 3);
}

/* Returns whether some resource has 4 ports. */
static bool write_ports(output *out, const process_fields *from)
{
    if (!from->csi_rs || from->class_a) {
        return false;
    }
    char storage[4 * IMPORT_MAX_ELEMENT_FIELDS];
    text_buffer ports = text_begin(storage, sizeof storage);
    text_add(&ports, "%d", ports_of(out, from->csi_rs));
    const field *others = field_child(from->class_b, "csi-RS-ConfigNZPIdListExt~");
    FOR_EACH_CHILD (identity, others) {
        text_add(&ports, ", %d", ports_of(out, config_csi_rs(out->job, from->config, identity)));
    }
    output_line(out, from->csi_rs->frame, "csi-RS-Ports: %s%s%s", others ? "[" : "", storage,
                others ? "]" : "");
    return strchr(storage, '4') != NULL;
}

static void write_class_a(output *out, const field *class_a)
{
    output_open(out, class_a->frame, "eMIMO-Type");
    output_open(out, class_a->frame, "nonPrecoded");
    output_copy_enumerator(out, class_a, "codebookConfigN1", "1 2 3 4 8");
    output_copy_enumerator(out, class_a, "codebookConfigN2", "1 2 3 4 8");
    output_enumerator(out, "codebookOverSamplingRateConfig-O1",
                      field_child(class_a, "codebookOverSamplingRateConfig-O1~"), "4 8");
    output_enumerator(out, "codebookOverSamplingRateConfig-O2",
                      field_child(class_a, "codebookOverSamplingRateConfig-O2~"), "4 8");
    output_copy_integer(out, class_a, "codebookConfig");
    output_close(out);
    output_close(out);
    output_enumerator(out, "cdmType", field_search(class_a, "cdmType-r13"), "cdm2 cdm4");
}

static void write_class_b(output *out, const field *class_b)
{
    field *alternative = field_child(class_b, "alternativeCodebookEnabledBeamformed~");
    if (!alternative) {
        output_line(out, class_b->frame, "eMIMO-Type: beamformed");
        return;
    }
    output_open(out, class_b->frame, "eMIMO-Type");
    output_open(out, class_b->frame, "beamformed");
    output_if_present(out, "alternativeCodebookEnabledBeamformed", alternative);
    output_close(out);
    output_close(out);
}

static void write_codebook(output *out, process_fields *from, int32_t mode)
{
    const field *emimo = mode >= 9 ? config_emimo(from->config, from->process) : NULL;
    from->class_a = field_child(emimo, "nonPrecoded~");
    from->class_b = field_child(emimo, "beamformed~");
    output_if_present(out, "pmi-RI-Report", from->pmi_ri);
    const bool four_ports = write_ports(out, from) || mode == 8;
    const bool alternative = from->pmi_ri && four_ports && from->alternative_4tx;
    if (alternative) {
        output_if_present(out, "alternativeCodebookEnabledFor4TX", from->alternative_4tx);
    }
    const field *per_resource = field_child(from->class_b, "ace-For4Tx-PerResourceConfigList~");
    FOR_EACH_CHILD (enabled, per_resource) {
        take_if_equal(enabled, alternative ? "1" : "0");
    }
    if (from->class_a) {
        write_class_a(out, from->class_a);
    } else if (from->class_b) {
        write_class_b(out, from->class_b);
    }
}

static void write_only_process(output *out, const field *config, int32_t mode)
{
    process_fields from = {.config = config, .periodic = delta_periodic(config)};
    from.pmi_ri = mode >= 8 ? delta_pmi_ri_report(config) : NULL;
    from.csi_rs = mode == 9 ? field_search(config, "csi-RS-r10") : NULL;
    field *alternative = field_search(config, "alternativeCodebookEnabledFor4TX-r12");
    from.alternative_4tx = field_boolean(out->job, alternative) ? alternative : NULL;
    write_codebook(out, &from, mode);
    field *p_c = field_need(out->job, from.csi_rs, "p-C~");
    if (write_power_and_restrictions(out, &from)) {
        output_take(p_c);
    } else {
        output_integer(out, "p-C", p_c);
        write_sized_bits(out, "codebookSubsetRestriction",
                         field_search(config, "n2TxAntenna*|n4TxAntenna*"));
        write_restrictions(out, delta_antenna_info(config), "");
    }
    write_subframe_sets(out, config);
    write_aperiodic_mode(out, delta_report_config(config));
    write_periodic(out, &from);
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

static void write_process_aperiodic(output *out, const field *process)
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
        take_if_equal(field_child(second, "cqi-ReportModeAperiodic~"), mode ? mode->text : "");
        output_open(out, second->frame, "cqi-ReportAperiodicProc2");
        write_triggers(out, second);
        write_triggers(out, field_child(process, "cqi-ReportAperiodicProc2-v1310"));
        output_close(out);
    }
}

/* Identity 0 is the periodic configuration of Release 10. */
static void find_periodic(import_job *job, process_fields *from)
{
    field *reference = output_take(field_child(from->process, "cqi-ReportPeriodicProcId~"));
    const int32_t identity = field_integer(job, reference, 0, 3);
    if (identity == 0) {
        from->periodic = reference ? delta_periodic(from->config) : NULL;
        return;
    }
    const field *list = field_search(from->config, "cqi-ReportPeriodicProcExtToAddModList~");
    from->periodic = from->periodic_13 = field_with_identity(job, list, identity);
    if (!output_take(field_item(from->periodic, 0))) {
        job_fail(job, reference->frame, "%s: no CQI-ReportPeriodicProcExt has the identity %d",
                 reference->name, identity);
    }
}

static void write_process(output *out, const field *config, const field *process)
{
    const field *both = field_child(process, "cqi-ReportBothProc~");
    process_fields from = {
        .config = config,
        .process = process,
        .csi_rs =
            config_csi_rs(out->job, config, field_need(out->job, process, "csi-RS-ConfigNZPId~")),
        .pmi_ri = field_child(both, "pmi-RI-Report~"),
        .alternative_4tx = field_child(process, "alternativeCodebookEnabledFor4TXProc~"),
    };
    find_periodic(out->job, &from);
    output_open_item(out);
    output_copy_integer(out, process, "csi-ProcessId");
    write_codebook(out, &from, 10);
    write_power_and_restrictions(out, &from);
    output_integer(out, "ri-Ref-CSI-ProcessId", field_child(both, "ri-Ref-CSI-ProcessId~"));
    write_subframe_sets(out, config);
    write_process_aperiodic(out, process);
    write_periodic(out, &from);
    output_close(out);
}

void write_processes(output *out, field *config, int32_t mode)
{
    const field *processes = config_processes(config);
    if (mode < 10) {
        write_only_process(out, config, mode);
    } else if (field_count(processes) > 0) {
        output_open(out, processes->frame, "csi-Processes");
        FOR_EACH_CHILD (process, processes) {
            write_process(out, config, process);
        }
        output_close(out);
    }
}
