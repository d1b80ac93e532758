#include "import/connections.h"

#include "import/delta.h"
#include "import/physical.h"

enum {
    MAC_LTE_FDD = 1
};

static uint32_t identity_of(const envelope *from)
{
    return from->rnti || !from->ue_id ? from->rnti : N_IDENTITIES / 2 + from->ue_id;
}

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

static void assign_identity(connection_table *table, connection *ue, uint32_t identity)
{
    connection *before = table->by_identity[identity];
    if (before && before != ue) {
        before->superseded = true;
    }
    if (table->by_identity[ue->identity] == ue) {
        table->by_identity[ue->identity] = NULL;
    }
    table->by_identity[identity] = ue;
    ue->identity = identity;
}

static void camp(const connection_table *table, connection *ue, const envelope *from)
{
    const cell_facts *broadcast = table->broadcast[from->carrier];
    ue->pcell.cell = broadcast ? *broadcast : (cell_facts){0};
    ue->carrier = from->carrier;
    ue->handed_over = false;
    ue->rnti = from->rnti <= MAX_C_RNTI ? from->rnti : 0;
}

static connection *open_connection(connection_table *table, const envelope *from, uint32_t frame)
{
    if (++table->count > IMPORT_MAX_CONNECTIONS) {
        job_fail(table->job, frame, "more connections than the limit of %d; stop with --until",
                 IMPORT_MAX_CONNECTIONS);
        return NULL;
    }
    connection *ue = job_allocate(table->job, 1, sizeof *ue);
    if (!ue) {
        return NULL;
    }
    const connection *before = table->by_identity[identity_of(from)];
    if (before && !from->rnti) { /* the same device; the network asks for its capability once */
        ue->capability = before->capability;
    }
    camp(table, ue, from);
    ue->first_frame = ue->last_frame = frame;
    ue->first_rnti = ue->rnti;
    ue->framed_as_fdd = from->radio_type == MAC_LTE_FDD;
    assign_identity(table, ue, identity_of(from));
    *(table->last ? &table->last->next : &table->first) = ue;
    table->last = ue;
    return ue;
}

static connection *connection_of(connection_table *table, const envelope *from, uint32_t frame)
{
    connection *ue = table->by_identity[identity_of(from)];
    return ue ? ue : open_connection(table, from, frame);
}

static void release_scells(connection *ue)
{
    for (size_t i = 1; i <= MAX_SCELL_INDEX; i++) {
        ue->scells[i] = NULL;
    }
}

/* TS 36.331 9.2.4, with the SCells and the measurement gaps released. */
static void apply_defaults(connection *ue)
{
    ue->from_defaults = true;
    ue->pcell.config.children = NULL;
    release_scells(ue);
}

static void apply_dedicated(import_job *job, serving_cell *serving, const field *dedicated)
{
    physical_apply(job, &serving->config,
                   field_child(dedicated, "physicalConfigDedicated|"
                                          "physicalConfigDedicatedSCell-r10"));
    delta_apply_as(job, &serving->config,
                   field_child(field_child(dedicated, "sps-Config"), "sps-ConfigDL"),
                   "sps-ConfigDL");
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

static void hand_over(connection_table *table, connection *ue, const field *mobility)
{
    import_job *job = table->job;
    cell_learn_handover(job, &ue->pcell.cell, mobility);
    ue->handed_over = true;
    const int32_t rnti = field_bits_value(job, field_need(job, mobility, "newUE-Identity"), 16);
    ue->rnti = rnti <= MAX_C_RNTI ? (uint16_t)rnti : 0;
    if (ue->rnti && ue->identity > 0 && ue->identity < N_IDENTITIES / 2) {
        assign_identity(table, ue, ue->rnti);
    }
    field_remove(&ue->pcell.config, "measGapConfig*"); /* TS 36.331 5.5.6.1 */
    /* The MAC is reset, which releases the PUCCH: 5.3.13, and note 1 of PhysicalConfigDedicated. */
    field_remove(&ue->pcell.config, "cqi-ReportConfig*");
    for (size_t i = 1; i <= MAX_SCELL_INDEX; i++) {
        field_remove(ue->scells[i] ? &ue->scells[i]->config : NULL, "cqi-ReportConfig*");
    }
}

static void configure(connection_table *table, connection *ue, const field *body)
{
    import_job *job = table->job;
    field *config = &ue->pcell.config;
    ue->last_frame = body->frame;
    if (find(body, "fullConfig~")) {
        apply_defaults(ue);
    }
    const field *mobility = find(body, "mobilityControlInfo");
    if (mobility) {
        hand_over(table, ue, mobility);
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

static void set_up(connection_table *table, const envelope *from, const field *body)
{
    connection *ue = table->by_identity[identity_of(from)];
    const bool repeated = ue && from->rnti && ue->first_frame == ue->last_frame;
    if (repeated) {
        ue->first_frame = body->frame;
    } else {
        ue = open_connection(table, from, body->frame);
    }
    if (ue) {
        apply_defaults(ue);
        configure(table, ue, body);
    }
}

/* The request comes under a new RNTI, and names the old one. */
static void follow_request(connection_table *table, const envelope *from, const field *body)
{
    const int32_t old = field_bits_value(table->job, field_search(body, "c-RNTI"), 16);
    if (from->rnti && old > 0 && table->by_identity[old]) {
        assign_identity(table, table->by_identity[old], from->rnti);
    }
}

/* TS 36.331 5.3.7.2. It may be in another cell. */
static void reestablish(connection_table *table, const envelope *from, const field *body)
{
    connection *ue = connection_of(table, from, body->frame);
    if (ue) {
        camp(table, ue, from);
        apply_defaults(ue);
        configure(table, ue, body);
    }
}

static void reconfigure(connection_table *table, const envelope *from, const field *body)
{
    connection *ue = connection_of(table, from, body->frame);
    if (ue) {
        configure(table, ue, body);
    }
}

/* TS 36.331 5.3.3.4a */
static void resume(connection_table *table, const envelope *from, const field *body)
{
    connection *ue = connection_of(table, from, body->frame);
    if (ue && !find(body, "restoreMCG-SCells~")) {
        release_scells(ue);
    }
    reconfigure(table, from, body);
}

static void copy_categories(import_job *job, field *capability, const field *holder)
{
    FOR_EACH_CHILD (child, holder) {
        if (field_is(child, "ue-Category~|ue-CategoryDL~")) {
            delta_apply_as(job, capability, child, child->name);
        } else {
            copy_categories(job, capability, child);
        }
    }
}

static void learn_capability(connection_table *table, const envelope *from, const field *body)
{
    const field *eutra = field_search(body, "UE-EUTRA-Capability");
    connection *ue = eutra ? connection_of(table, from, body->frame) : NULL;
    if (ue) {
        ue->capability.children = NULL;
        copy_categories(table->job, &ue->capability, eutra);
    }
}

static void learn_broadcast(connection_table *table, const envelope *from, const field *message)
{
    cell_facts **cell = &table->broadcast[from->carrier];
    *cell = *cell ? *cell : job_allocate(table->job, 1, sizeof **cell);
    if (*cell) {
        cell_learn_broadcast(table->job, *cell, message);
    }
}

static const struct {
    const char *name;
    void (*apply)(connection_table *table, const envelope *from, const field *body);
} procedures[] = {
    {"rrcConnectionSetup", set_up},
    {"rrcConnectionReconfiguration", reconfigure},
    {"rrcConnectionResume-r13", resume},
    {"rrcConnectionReestablishmentRequest", follow_request},
    {"rrcConnectionReestablishment", reestablish},
    {"ueCapabilityInformation", learn_capability},
    {"BCCH-BCH-Message|BCCH-DL-SCH-Message", learn_broadcast},
};

void connections_handle(void *context, const envelope *from, field *message)
{
    connection_table *table = context;
    table->n_messages++;
    const field *body = field_is(message, "BCCH*")
                            ? message
                            : field_item(field_child(field_child(message, "message"), "c1"), 0);
    for (size_t i = 0; body && i < sizeof procedures / sizeof procedures[0]; i++) {
        if (!field_is(body, procedures[i].name)) {
            continue;
        }
        if (!from->damaged) {
            procedures[i].apply(table, from, body);
        } else if (table->n_damaged++ < MAX_DAMAGED_LISTED) {
            table->damaged[table->n_damaged - 1] = body->frame;
        }
    }
}
