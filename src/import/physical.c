#include "import/physical.h"

#include "import/config.h"
#include "import/delta.h"

/* The fields of PhysicalConfigDedicated that bear on CSI or on the PDSCH. All are need ON. */
static const char relevant[] =
    "cqi-*|csi-*|antennaInfo~|pdsch-ConfigDedicated*|pucch-ConfigDedicated~|pucch-SCell|"
    "pucch-Cell~|cif-Presence~|crossCarrierSchedulingConfig~|ce-Mode~|ce-CSI*|eimta-*|"
    "soundingRS-UL-ConfigDedicatedAperiodic-r10|semiOpenLoop~|epdcch-Config~|must-Config~|"
    "laa-SCellConfiguration~";

/* TS 36.331 5.3.10.6: a change of release starts from the default, without any extensions. */
static void forget_other_release(field *config, const field *physical)
{
    static const struct {
        const char *one, *other, *family;
    } rivals[] = {
        {"antennaInfo", "antennaInfo-r10", "antennaInfo~"},
        {"cqi-ReportConfig", "cqi-ReportConfig-r10", "cqi-ReportConfig*"},
        {"pucch-ConfigDedicated-v1020", "pucch-ConfigDedicated-r13", "pucch-ConfigDedicated~"},
        {"crossCarrierSchedulingConfig-r10", "crossCarrierSchedulingConfig-r13", "crossCarrier*"},
    };
    for (size_t i = 0; i < sizeof rivals / sizeof rivals[0]; i++) {
        if ((field_child(physical, rivals[i].one) && field_child(config, rivals[i].other)) ||
            (field_child(physical, rivals[i].other) && field_child(config, rivals[i].one))) {
            field_remove(config, rivals[i].family);
        }
    }
    if (field_child(field_child(physical, "antennaInfo|antennaInfo-r10"), "defaultValue")) {
        field_remove(config, "antennaInfo~");
    }
}

/* Commercial networks send an index beside a mode that releases it. A scenario takes that too, so
 * it is shown until the next message. */
static void release_rank(field *periodic, uint32_t frame)
{
    field *index = field_child(periodic, "ri-ConfigIndex");
    if (index && index->frame == frame) {
        index->released = true;
    } else {
        field_remove(periodic, "ri-ConfigIndex");
        field_remove(field_child(periodic, "csi-ConfigIndex~"), "ri-ConfigIndex2~");
    }
}

/* TS 36.331 5.3.10.6, and condition TM8 of AntennaInfo. */
static void follow_transmission_mode(import_job *job, field *config, uint32_t frame)
{
    const int32_t mode = config_transmission_mode(job, config);
    const field *csi_rs = field_child(field_child(config, "csi-RS-Config-r10"), "csi-RS-r10");
    const field *ports = field_child(csi_rs, "antennaPortsCount~");
    const bool one_port = mode == 9 && ports && field_integer(job, ports, 0, 3) == 0;
    const bool has_rank = mode == 3 || mode == 4 || mode == 10 ||
                          (mode >= 8 && config_pmi_ri_report(config) && !one_port);
    if (!has_rank) {
        release_rank(config_periodic(config), frame);
    }
    if (mode != 8) {
        field_remove(config, "antennaInfo-v920");
    }
}

static void apply_relevant(import_job *job, field *config, const field *physical)
{
    forget_other_release(config, physical);
    /* This one stands behind its list of additions, but releases come first. */
    static const char late_release[] = "csi-RS-ConfigNZPToReleaseListExt-r13";
    delta_apply_as(job, config, field_child(physical, late_release), late_release);
    FOR_EACH_CHILD (child, physical) {
        if (field_is(child, "nonUL-Configuration-r10|ul-Configuration-r10")) {
            apply_relevant(job, config, child);
        } else if (field_is(child, "physicalConfigDedicatedSTTI~")) {
            delta_apply_presence(job, config, child);
        } else if (field_is(child, relevant) && !field_is(child, late_release)) {
            delta_apply_as(job, config, child, child->name);
        }
    }
}

/* TS 36.331 CQI-ReportPeriodic: csi-ConfigIndex goes with the subframe sets. */
static void follow_subframe_sets(field *config, const field *physical)
{
    const field *release_10 = field_search(physical, "csi-SubframePatternConfig-r10");
    const field *release_12 = field_search(physical, "csi-SubframePatternConfig-r12");
    const bool released =
        (release_10 && release_10->released) || (release_12 && release_12->released);
    if (!released || field_search(config, "csi-SubframePatternConfig~")) {
        return;
    }
    field_remove(config_periodic(config), "csi-ConfigIndex~");
    const field *others = field_search(config, "cqi-ReportPeriodicProcExtToAddModList~");
    FOR_EACH_CHILD (periodic, others) {
        field_remove(periodic, "csi-ConfigIndex~");
    }
}

void physical_apply(import_job *job, field *config, const field *physical)
{
    if (!physical) {
        return;
    }
    const field *rank = field_child(config_periodic(config), "ri-ConfigIndex");
    if (rank && rank->released) {
        release_rank(config_periodic(config), 0);
    }
    apply_relevant(job, config, physical);
    follow_subframe_sets(config, physical);
    const field *downlink = field_child(physical, "nonUL-Configuration-r10");
    if (field_child(downlink ? downlink : physical, "antennaInfo|antennaInfo-r10")) {
        follow_transmission_mode(job, config, physical->frame);
    }
}
