/* A CSI process's ports, codebook, power offset and restrictions. */
#include "import/config.h"
#include "import/write_process.h"
#include "scenario/text.h"

#include <string.h>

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

/* Class B has a P-C-AndCBSR for each resource, and a scenario one p-C for them all. */
static void write_resource_restrictions(output *out, const field *pairs, uint32_t set,
                                        const field *p_c)
{
    output_open(out, pairs->frame,
                set == 0 ? "codebookSubsetRestriction" : "codebookSubsetRestriction-Set2");
    FOR_EACH_CHILD (pair, pairs) {
        const field *entry = field_item(pair, set);
        write_unsized_bits(out, "", restrictions_of(entry), "codebookSubsetRestriction~", 0);
        output_take_if_equal(field_child(entry, "p-C~"), p_c ? p_c->text : "");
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

/* In TM1-9 these stand in CSI-RS-Config and AntennaInfo, unless eMIMO-Type brings its own. */
static void write_own_power_and_restriction(output *out, const process_fields *from)
{
    field *p_c = field_need(out->job, from->csi_rs, "p-C~");
    if (write_power_and_restrictions(out, from)) {
        output_take(p_c);
        return;
    }
    output_integer(out, "p-C", p_c);
    output_sized_bits(out, "codebookSubsetRestriction",
                      field_search(from->config, "n2TxAntenna*|n4TxAntenna*"));
    write_restrictions(out, config_antenna_info(from->config), "");
}

void write_codebook(output *out, process_fields *from, int32_t mode)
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
        output_take_if_equal(enabled, alternative ? "1" : "0");
    }
    if (from->class_a) {
        write_class_a(out, from->class_a);
    } else if (from->class_b) {
        write_class_b(out, from->class_b);
    }
    if (from->process) {
        write_power_and_restrictions(out, from);
    } else {
        write_own_power_and_restriction(out, from);
    }
}
