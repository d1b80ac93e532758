#include "import/dedicated.h"

#include "import/delta.h"
#include "import/physical.h"

/* A field of a message, or of one of its chain of extensions. */
static field *find(const field *body, const char *pattern)
{
    FOR_EACH_CHILD (child, body) {
        const bool extends = field_is(child, "criticalExtensions|c1|rrcConnection*|RRCConnection*|"
                                             "nonCriticalExtension|lateNonCriticalExtension");
        field *found = field_is(child, pattern) ? child : extends ? find(child, pattern) : NULL;
        if (found) {
            return found;
        }
    }
    return NULL;
}

static void release_scells(connection *ue)
{
    for (size_t i = 1; i <= MAX_SCELL_INDEX; i++) {
        ue->scells[i] = NULL;
    }
}

void dedicated_reset(connection *ue)
{
    ue->from_defaults = true;
    ue->pcell.config.children = NULL;
    release_scells(ue);
}

/* drx-Config and its extensions are need ON, and the extensions go when it does. The default of
 * TS 36.331 9.2.2 has no DRX. */
static void apply_mac(import_job *job, field *config, const field *mac)
{
    static const char drx_fields[] = "drx-Config*|eDRX-Config*";
    const field *values = field_child(mac, "explicitValue");
    FOR_EACH_CHILD (child, values) {
        if (field_is(child, drx_fields)) {
            delta_apply_as(job, config, child, child->name);
        }
    }
    const field *drx = field_child(values, "drx-Config");
    if (field_child(mac, "defaultValue") || (drx && drx->released)) {
        field_remove(config, drx_fields);
    }
}

static void apply_dedicated(import_job *job, serving_cell *serving, const field *dedicated)
{
    physical_apply(job, &serving->config,
                   field_child(dedicated, "physicalConfigDedicated|"
                                          "physicalConfigDedicatedSCell-r10"));
    delta_apply_as(job, &serving->config,
                   field_child(field_child(dedicated, "sps-Config"), "sps-ConfigDL"),
                   "sps-ConfigDL");
    apply_mac(job, &serving->config, field_child(dedicated, "mac-MainConfig"));
    cell_learn_ports(job, &serving->cell, &serving->config);
}

static void add_scell(import_job *job, connection *ue, const field *addition)
{
    const int32_t index =
        field_integer(job, field_need(job, addition, "sCellIndex~"), 1, MAX_SCELL_INDEX);
    const field *common = field_child(addition, "radioResourceConfigCommonSCell~");
    if (!ue->scells[index]) {
        ue->scells[index] = job_allocate(job, 1, sizeof(serving_cell));
    }
    serving_cell *scell = ue->scells[index];
    if (!scell) {
        return;
    }
    if (scell->config.frame == 0 || common) {
        scell->config.frame = addition->frame;
        scell->has_uplink = !common || field_child(common, "ul-Configuration-r10");
    }
    cell_learn_scell(job, &scell->cell, addition);
    apply_dedicated(job, scell, field_child(addition, "radioResourceConfigDedicatedSCell~"));
    delta_apply_as(job, &scell->config, field_child(addition, "antennaInfoDedicatedSCell~"),
                   "antennaInfo-v10i0");
}

/* TS 36.331 5.3.10.3a and 5.3.10.3b */
static void change_scells(import_job *job, connection *ue, const field *body)
{
    const field *const releases[] = {find(body, "sCellToReleaseList-r10"),
                                     find(body, "sCellToReleaseListExt-r13")};
    const field *const additions[] = {find(body, "sCellToAddModList-r10"),
                                      find(body, "sCellToAddModListExt-r13")};
    for (size_t i = 0; i < 2; i++) {
        FOR_EACH_CHILD (index, releases[i]) {
            ue->scells[field_integer(job, index, 1, MAX_SCELL_INDEX)] = NULL;
        }
    }
    for (size_t i = 0; i < 2; i++) {
        FOR_EACH_CHILD (addition, additions[i]) {
            add_scell(job, ue, addition);
        }
    }
}

static void hand_over(import_job *job, connection *ue, const field *mobility)
{
    cell_learn_handover(job, &ue->pcell.cell, mobility);
    ue->handed_over = true;
    const int32_t rnti = field_bits_value(job, field_need(job, mobility, "newUE-Identity"), 16);
    ue->rnti = rnti <= MAX_C_RNTI ? (uint16_t)rnti : 0;
    field_remove(&ue->pcell.config, "measGapConfig*"); /* TS 36.331 5.5.6.1 */
    /* The MAC is reset, which releases the PUCCH: 5.3.13, and note 1 of PhysicalConfigDedicated. */
    field_remove(&ue->pcell.config, "cqi-ReportConfig*");
    for (size_t i = 1; i <= MAX_SCELL_INDEX; i++) {
        field_remove(ue->scells[i] ? &ue->scells[i]->config : NULL, "cqi-ReportConfig*");
    }
}

void dedicated_apply(import_job *job, connection *ue, const field *body)
{
    field *config = &ue->pcell.config;
    ue->last_frame = body->frame;
    if (find(body, "fullConfig~")) {
        dedicated_reset(ue);
    }
    if (field_is(body, "rrcConnectionResume~") && !find(body, "restoreMCG-SCells~")) {
        release_scells(ue); /* TS 36.331 5.3.3.4a */
    }
    const field *mobility = find(body, "mobilityControlInfo");
    if (mobility) {
        hand_over(job, ue, mobility);
    }
    cell_learn_broadcast(job, &ue->pcell.cell, find(body, "systemInformationBlockType1Dedicated~"));
    apply_dedicated(job, &ue->pcell,
                    find(body, "radioResourceConfigDedicated|radioResourceConfigDedicated-r13"));
    delta_apply_as(job, config, find(body, "antennaInfoDedicatedPCell~"), "antennaInfo-v10i0");
    const field *measurements = find(body, "measConfig|measConfig-r13");
    delta_apply_as(job, config, field_child(measurements, "measGapConfig"), "measGapConfig");
    delta_apply_as(job, config, field_child(measurements, "measGapConfigPerCC-List~"),
                   "measGapConfigPerCC-List-r14");
    delta_apply_presence(job, config, find(body, "scg-Configuration-r12"));
    change_scells(job, ue, body);
}
