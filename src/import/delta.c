#include "import/delta.h"

#include "scenario/text.h"

#include <string.h>

/* The fields of PhysicalConfigDedicated that bear on CSI or on the PDSCH. All are need ON. */
static const char relevant[] =
    "cqi-*|csi-*|antennaInfo~|pdsch-ConfigDedicated*|pucch-ConfigDedicated~|pucch-SCell|"
    "pucch-Cell~|cif-Presence~|crossCarrierSchedulingConfig~|ce-Mode~|ce-CSI*|eimta-*|"
    "soundingRS-UL-ConfigDedicatedAperiodic-r10|semiOpenLoop~|epdcch-Config~|must-Config~|"
    "laa-SCellConfiguration~|physicalConfigDedicatedSTTI~";

/* The fields inside those that are need ON, and so stay when a message leaves them out. */
static const char need_on[] =
    "cqi-ReportPeriodic~|cqi-ReportPeriodicSCell~|cqi-ReportAperiodic~|cqi-ReportBoth~|"
    "csi-SubframePatternConfig~|csi-ConfigIndex~|aperiodicCSI-Trigger-v1310|"
    "aperiodicCSI-Trigger2~|cqi-ReportAperiodicProc-v1310|cqi-ReportAperiodicProc2~|"
    "cqi-ReportAperiodicHybrid~|alternativeCodebookEnabledFor4TXProc~|csi-IM-ConfigIdList-r12|"
    "csi-RS-r10|zeroTxPowerCSI-RS~|zeroTxPowerCSI-RS2~|ds-ZeroTxPowerCSI-RS~|eMIMO-*|"
    "csi-RS-ConfigNZP-EMIMO~|advancedCodebookEnabled~|feCOMP-CSI-Enabled~|srs-ActivateAp~|"
    "mbsfn-SubframeConfigList-r11|interferenceMeasRestriction~|dmrs-ConfigPDSCH~|config-r11";

static bool is_add_list(const field *list)
{
    return strstr(list->name, "ToAddModList") != NULL;
}

/* Whether `old` outlives an update of its parent that does not mention it. */
static bool stays(const field *old, const field *update)
{
    if (field_is(old, "cri-ReportConfig~|periodicityFactorWB~")) {
        return field_is(update, "CQI-ReportPeriodicProcExt~");
    }
    if (field_is(old, "pmi-RI-Report~")) { /* condition PMIRIPCell */
        return field_is(update, "cqi-ReportConfig-r10") &&
               !field_child(update, "cqi-ReportPeriodic~|cqi-ReportAperiodic~");
    }
    return is_add_list(old) || field_is(old, need_on);
}

static field **link_to(field *parent, const field *child)
{
    field **link = &parent->children;
    while (*link && *link != child) {
        link = &(*link)->next;
    }
    return link;
}

static field *named(const field *parent, const char *name)
{
    FOR_EACH_CHILD (child, parent) {
        if (strcmp(child->name, name) == 0) {
            return child;
        }
    }
    return NULL;
}

static void unlink_child(field *parent, const field *child)
{
    if (child) {
        *link_to(parent, child) = child->next;
    }
}

static const char *keep_text(import_job *job, const char *text)
{
    const char *copy = arena_copy_text(&job->memory, text, strlen(text));
    if (!copy) {
        job_no_memory(job);
    }
    return copy ? copy : "";
}

static field *append(import_job *job, field *parent, const char *name, uint32_t frame)
{
    if (field_count(parent) >= IMPORT_MAX_ELEMENT_FIELDS) {
        job_fail(job, frame, "%s: its element has more fields than the limit of %d", name,
                 IMPORT_MAX_ELEMENT_FIELDS);
        return NULL;
    }
    field *added = job_allocate(job, 1, sizeof *added);
    if (added) {
        *added = (field){.name = keep_text(job, name), .text = "", .frame = frame};
        *link_to(parent, NULL) = added;
    }
    return added;
}

static void merge(import_job *job, field *old, const field *update);

static void add_or_modify(import_job *job, field *list, const field *update)
{
    FOR_EACH_CHILD (item, update) {
        field *old = field_with_identity(job, list, field_identity(job, item));
        merge(job, old ? old : append(job, list, item->name, item->frame), item);
    }
}

static void release_items(import_job *job, field *parent, const field *identities)
{
    char storage[160];
    text_buffer name = text_begin(storage, sizeof storage);
    const char *verb = strstr(identities->name, "ToReleaseList");
    text_add(&name, "%.*sToAddMod%s", (int)(verb - identities->name), identities->name,
             verb + strlen("ToRelease"));
    field *list = named(parent, storage);
    if (list && !list->is_list) { /* Release 12's one more CSI-IM is a list only by name */
        unlink_child(parent, list);
        return;
    }
    FOR_EACH_CHILD (identity, identities) {
        unlink_child(list, field_with_identity(job, list, field_integer(job, identity, 0, 31)));
    }
}

static void apply(import_job *job, field *parent, const field *update, const char *name)
{
    field *old = named(parent, name);
    if (strstr(update->name, "ToReleaseList")) {
        release_items(job, parent, update);
    } else if (update->released) {
        unlink_child(parent, old);
    } else {
        merge(job, old ? old : append(job, parent, name, update->frame), update);
    }
}

static void merge(import_job *job, field *old, const field *update)
{
    if (!old || job->failed) {
        return;
    }
    old->text = strcmp(old->text, update->text) == 0 ? old->text : keep_text(job, update->text);
    old->frame = update->frame;
    old->is_list = update->is_list;
    if (update->is_list && is_add_list(update)) {
        add_or_modify(job, old, update);
        return;
    }
    FOR_EACH_CHILD (child, old) {
        if (update->is_list || field_is(child, FIELD_BIT_LENGTH) ||
            (!named(update, child->name) && !stays(child, update))) {
            unlink_child(old, child);
        }
    }
    FOR_EACH_CHILD (child, update) {
        if (update->is_list || field_is(child, FIELD_BIT_LENGTH)) {
            merge(job, append(job, old, child->name, child->frame), child);
        } else {
            apply(job, old, child, child->name);
        }
    }
}

void delta_apply_as(import_job *job, field *config, const field *update, const char *name)
{
    if (update) {
        apply(job, config, update, name);
    }
}

field *delta_antenna_info(const field *config)
{
    field *info = field_child(config, "antennaInfo|antennaInfo-r10");
    return field_child(info, "transmissionMode~") ? info : field_child(info, "explicitValue~");
}

int32_t delta_transmission_mode(import_job *job, const field *config)
{
    const field *mode = field_need(job, delta_antenna_info(config), "transmissionMode~");
    return mode ? field_integer(job, mode, 0, 9) + 1 : 0;
}

field *delta_report_config(const field *config)
{
    return field_child(config, "cqi-ReportConfig|cqi-ReportConfig-r10|cqi-ReportConfigSCell-r10");
}

field *delta_periodic(const field *config)
{
    return field_child(delta_report_config(config), "cqi-ReportPeriodic~|cqi-ReportPeriodicSCell~");
}

field *delta_pmi_ri_report(const field *config)
{
    const field *release_9 = field_child(config, "cqi-ReportConfig-v920");
    return field_child(release_9 ? release_9 : delta_report_config(config), "pmi-RI-Report~");
}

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
    const int32_t mode = delta_transmission_mode(job, config);
    const field *csi_rs = field_child(field_child(config, "csi-RS-Config-r10"), "csi-RS-r10");
    const field *ports = field_child(csi_rs, "antennaPortsCount~");
    const bool one_port = mode == 9 && ports && field_integer(job, ports, 0, 3) == 0;
    const bool has_rank = mode == 3 || mode == 4 || mode == 10 ||
                          (mode >= 8 && delta_pmi_ri_report(config) && !one_port);
    if (!has_rank) {
        release_rank(delta_periodic(config), frame);
    }
    if (mode != 8) {
        field_remove(config, "antennaInfo-v920");
    }
}

static void apply_relevant(import_job *job, field *config, const field *physical)
{
    forget_other_release(config, physical);
    FOR_EACH_CHILD (child, physical) {
        if (field_is(child, "nonUL-Configuration-r10|ul-Configuration-r10")) {
            apply_relevant(job, config, child);
        } else if (field_is(child, relevant)) {
            apply(job, config, child, child->name);
        }
    }
}

void delta_apply_physical(import_job *job, field *config, const field *physical)
{
    if (!physical) {
        return;
    }
    const field *rank = field_child(delta_periodic(config), "ri-ConfigIndex");
    if (rank && rank->released) {
        release_rank(delta_periodic(config), 0);
    }
    apply_relevant(job, config, physical);
    const field *downlink = field_child(physical, "nonUL-Configuration-r10");
    if (field_child(downlink ? downlink : physical, "antennaInfo|antennaInfo-r10")) {
        follow_transmission_mode(job, config, physical->frame);
    }
}
