/* Where a serving cell's CSI-RS are, and which REs its PDSCH leaves out. */
#include "import/config.h"
#include "import/write.h"

/* `position` has the resourceConfig, which differs between the parts of a class A resource. */
static void write_csi_rs(output *out, const field *csi_rs, const field *position)
{
    if (csi_rs) {
        output_open_item(out);
        output_copy_enumerator(out, csi_rs, "antennaPortsCount", "1 2 4 8");
        output_copy_integer(out, position, "resourceConfig");
        output_copy_integer(out, csi_rs, "subframeConfig");
        output_close(out);
    }
}

static void write_class_a_parts(output *out, const field *csi_rs, const field *emimo)
{
    const field *parts = field_search(emimo, "nzp-resourceConfigList~");
    FOR_EACH_CHILD (part, parts) {
        write_csi_rs(out, csi_rs, part);
    }
}

static void write_tm9_csi_rs(output *out, const field *config)
{
    const field *first = field_search(config, "csi-RS-r10");
    if (!first) {
        return;
    }
    const field *emimo = config_emimo(config, NULL);
    const field *others = field_search(emimo, "csi-RS-ConfigNZPIdListExt~");
    output_open(out, first->frame, "csi-RS-ConfigNZP");
    write_csi_rs(out, first, first);
    write_class_a_parts(out, first, emimo);
    FOR_EACH_CHILD (identity, others) {
        const field *csi_rs = config_csi_rs(out->job, config, identity);
        write_csi_rs(out, csi_rs, csi_rs);
    }
    output_close(out);
}

static void write_tm10_csi_rs(output *out, const field *config)
{
    const field *any = field_search(config, "CSI-RS-ConfigNZP-r11");
    if (!any) {
        return;
    }
    output_open(out, any->frame, "csi-RS-ConfigNZP");
    FOR_EACH_CHILD (list, config) {
        const field *resources = field_is(list, "csi-RS-ConfigNZPToAddModList*") ? list : NULL;
        FOR_EACH_CHILD (csi_rs, resources) {
            write_csi_rs(out, csi_rs, csi_rs);
        }
    }
    const field *processes = config_processes(config);
    FOR_EACH_CHILD (process, processes) {
        field *identity = field_child(process, "csi-RS-ConfigNZPId~");
        write_class_a_parts(out, config_csi_rs(out->job, config, identity),
                            config_emimo(config, process));
    }
    output_close(out);
}

static void write_zero_power(output *out, const field *muting)
{
    if (!muting) {
        return;
    }
    output_open_item(out);
    output_bits(out, "resourceConfigList",
                field_need(out->job, muting, "resourceConfigList~|zeroTxPowerResourceConfigList~"),
                16);
    output_integer(out, "subframeConfig",
                   field_need(out->job, muting, "subframeConfig~|zeroTxPowerSubframeConfig~"));
    output_close(out);
}

static void write_muting(output *out, const field *config, int32_t mode)
{
    const field *first = field_search(config, "zeroTxPowerCSI-RS-r10");
    const field *second = field_search(config, "zeroTxPowerCSI-RS2-r12");
    const field *list = field_child(config, "csi-RS-ConfigZPToAddModList~");
    if (mode < 10 && (first || second)) {
        output_open(out, 0, "csi-RS-ConfigZP");
        write_zero_power(out, first);
        write_zero_power(out, second);
        output_close(out);
    } else if (mode == 10 && field_count(list) > 0) {
        output_open(out, list->frame, "csi-RS-ConfigZP");
        FOR_EACH_CHILD (muting, list) {
            write_zero_power(out, muting);
        }
        output_close(out);
    }
}

/* A scenario refers to a zero-power CSI-RS by its position. */
static void write_muting_reference(output *out, const field *config, field *reference)
{
    const field *list = field_child(config, "csi-RS-ConfigZPToAddModList~");
    const int32_t identity = field_integer(out->job, output_take(reference), 1, 4);
    uint32_t position = 1;
    FOR_EACH_CHILD (muting, list) {
        if (reference && field_identity(out->job, muting) == identity) {
            output_line(out, reference->frame, "csi-RS-ConfigZPId: %u", position);
            return;
        }
        position++;
    }
    if (reference) {
        job_fail(out->job, reference->frame, "%s: no CSI-RS-ConfigZP has the identity %d",
                 reference->name, identity);
    }
}

/* A scenario names a transmission point by the process that measures its CSI-RS. */
static void write_point(output *out, const field *config, field *colocated)
{
    const field *processes = colocated ? config_processes(config) : NULL;
    FOR_EACH_CHILD (process, processes) {
        if (field_integer(out->job, field_child(process, "csi-RS-ConfigNZPId~"), 1, 24) ==
            field_integer(out->job, colocated, 1, 24)) {
            output_line(out, output_take(colocated)->frame, "csi-ProcessId: %d",
                        field_identity(out->job, process));
            return;
        }
    }
}

static void write_mapping_set(output *out, const field *config, const field *set)
{
    const field *crs = field_child(set, "optionalSetOfFields~");
    output_open_item(out);
    write_muting_reference(out, config, field_need(out->job, set, "csi-RS-ConfigZPId~"));
    write_point(out, config, field_child(set, "qcl-CSI-RS-ConfigNZPId~"));
    output_copy_enumerator(out, crs, "crs-PortsCount", "1 2 4");
    output_copy_integer(out, crs, "crs-FreqShift");
    output_copy_enumerator(out, crs, "pdsch-Start", "reserved 1 2 3 4 assigned");
    field *mbsfn = output_take(field_search(crs, "subframeConfigList"));
    if (mbsfn) {
        output_open(out, mbsfn->frame, "mbsfn-SubframeConfigList");
        FOR_EACH_CHILD (pattern, mbsfn) {
            output_mbsfn(out, pattern->frame, cell_read_mbsfn(out->job, pattern));
        }
        output_close(out);
    }
    output_close(out);
}

/* In the order of their identities, which is that of the DCI's values. */
static void write_mapping_sets(output *out, const field *config)
{
    const field *sets = field_search(config, "re-MappingQCLConfigToAddModList~");
    if (field_count(sets) == 0) {
        return;
    }
    output_open(out, sets->frame, "re-MappingQCLConfig");
    int32_t position = 1;
    for (int32_t identity = 1; identity <= 4; identity++) {
        const field *set = field_with_identity(out->job, sets, identity);
        if (set) {
            write_mapping_set(out, config, set);
            field_item(set, 0)->written = identity == position++;
        }
    }
    output_close(out);
}

void write_resources(output *out, field *config, int32_t mode)
{
    if (mode == 9) {
        write_tm9_csi_rs(out, config);
    } else if (mode == 10) {
        write_tm10_csi_rs(out, config);
    }
    write_muting(out, config, mode);
    if (mode == 10) {
        write_mapping_sets(out, config);
    }
}
