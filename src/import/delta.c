#include "import/delta.h"

#include "scenario/text.h"

#include <string.h>

/* The fields inside a relevant element that are need ON, and so stay when a message leaves them
 * out. */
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

/* Conditions PMIRIPCell and PMIRISCell: whether the absence of pmi-RI-Report means anything. */
static bool decides_pmi_ri_report(const field *update)
{
    const field *periodic = field_child(update, "cqi-ReportPeriodic~|cqi-ReportPeriodicSCell~");
    const field *aperiodic = field_child(update, "cqi-ReportAperiodic~|cqi-ReportModeAperiodic~");
    if (field_is(update, "cqi-ReportConfig-r10")) {
        return (periodic && (aperiodic || !periodic->released)) ||
               (aperiodic && !aperiodic->released);
    }
    return periodic || aperiodic || !field_is(update, "cqi-ReportConfigSCell-r10");
}

/* Whether `old` outlives an update of its parent that does not mention it. */
static bool stays(const field *old, const field *update)
{
    if (field_is(old, "cri-ReportConfig~|periodicityFactorWB~")) {
        return field_is(update, "CQI-ReportPeriodicProcExt~");
    }
    if (field_is(old, "pmi-RI-Report~")) {
        return !decides_pmi_ri_report(update);
    }
    return is_add_list(old) || field_is(old, need_on);
}

static bool is_release_list(const field *list)
{
    return strstr(list->name, "ToReleaseList") != NULL;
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
    if (is_release_list(update)) {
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

void delta_apply_presence(import_job *job, field *config, const field *update)
{
    if (update) {
        const field bare = {.name = update->name,
                            .text = "1",
                            .frame = update->frame,
                            .released = update->released};
        apply(job, config, &bare, update->name);
    }
}
