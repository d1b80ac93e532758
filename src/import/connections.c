#include "import/connections.h"

#include "import/dedicated.h"
#include "import/delta.h"

enum {
    MAC_LTE_FDD = 1
};

static uint32_t identity_of(const envelope *from)
{
    return from->rnti || !from->ue_id ? from->rnti : N_IDENTITIES / 2 + from->ue_id;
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
        dedicated_reset(ue);
        dedicated_apply(table->job, ue, body);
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
        dedicated_reset(ue);
        dedicated_apply(table->job, ue, body);
    }
}

static void reconfigure(connection_table *table, const envelope *from, const field *body)
{
    connection *ue = connection_of(table, from, body->frame);
    if (!ue) {
        return;
    }
    dedicated_apply(table->job, ue, body);
    if (from->rnti && ue->rnti && ue->handed_over) {
        assign_identity(table, ue, ue->rnti);
    }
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
    {"rrcConnectionReconfiguration|rrcConnectionResume-r13", reconfigure},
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
