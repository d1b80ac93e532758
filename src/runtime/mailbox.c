/* The life cycle of a mailbox, and the producers' side of it. */
#include "runtime/mailbox.h"

#include "config/error.h"
#include "sched/settings.h"

#include <string.h>

enum {
    DEFAULT_CAPACITY = 1024,
    MAX_CAPACITY = 65536
};

static size_t mailbox_size(uint32_t capacity)
{
    return sizeof(ltecsi_mailbox) + capacity * sizeof(mail);
}

ltecsi_status ltecsi_mailbox_create(ltecsi_enb *enb, const ltecsi_mailbox_config *config,
                                    ltecsi_mailbox **mailbox, ltecsi_error *error)
{
    error_clear(error);
    if (mailbox) {
        *mailbox = NULL;
    }
    if (!enb || !mailbox) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "enb and mailbox must not be NULL");
    }
    ltecsi_mailbox_config filled = config ? *config : (ltecsi_mailbox_config){0};
    if (!CHECK_SPARE(&filled, error)) {
        return LTECSI_ERR_CONFIG;
    }
    const uint32_t capacity = filled.capacity ? filled.capacity : DEFAULT_CAPACITY;
    if (capacity < 2 || capacity > MAX_CAPACITY || (capacity & (capacity - 1)) != 0) {
        return error_set(error, LTECSI_ERR_CONFIG, "capacity",
                         "%u is not a power of two from 2 to %d", capacity, MAX_CAPACITY);
    }
    filled.capacity = capacity;
    ltecsi_mailbox *created = memory_take(&enb->allocator, mailbox_size(capacity), error);
    if (!created) {
        return LTECSI_ERR_NO_MEMORY;
    }
    created->enb = enb;
    created->config = filled;
    for (uint32_t position = 0; position < capacity; position++) {
        atomic_init(&created->slots[position].turn, position);
    }
    *mailbox = created;
    return LTECSI_OK;
}

void ltecsi_mailbox_collect(ltecsi_mailbox *mailbox)
{
    if (mailbox) {
        ue_setup *retired = atomic_exchange_explicit(&mailbox->retired, NULL, memory_order_acquire);
        setup_destroy_list(&mailbox->enb->allocator, retired);
    }
}

void ltecsi_mailbox_destroy(ltecsi_mailbox *mailbox)
{
    if (!mailbox) {
        return;
    }
    const ltecsi_allocator *allocator = &mailbox->enb->allocator;
    for (const mail *post; (post = mailbox_peek(mailbox, mailbox->next_drain++));) {
        if (post->kind == LTECSI_MAIL_ADD || post->kind == LTECSI_MAIL_RECONFIGURE) {
            setup_destroy_list(allocator, post->setup);
        }
    }
    ltecsi_mailbox_collect(mailbox);
    memory_give_back(allocator, mailbox, mailbox_size(mailbox->config.capacity));
}

ltecsi_status ltecsi_mailbox_get_counters(const ltecsi_mailbox *mailbox,
                                          ltecsi_mailbox_counters *counters)
{
    if (!mailbox || !counters) {
        return LTECSI_ERR_ARGUMENT;
    }
    *counters = (ltecsi_mailbox_counters){
        .applied = SHARED_LOAD(mailbox->applied),
        .refused = SHARED_LOAD(mailbox->refused),
        .full = atomic_load_explicit(&mailbox->full, memory_order_relaxed),
    };
    return LTECSI_OK;
}

/* The next free slot, which the caller must fill and then deliver(); NULL if the ring is full. */
static mail *claim(ltecsi_mailbox *mailbox, ltecsi_mail_kind kind, uint16_t rnti)
{
    uint64_t position = atomic_load_explicit(&mailbox->next_post, memory_order_relaxed);
    for (;;) {
        mail *slot = mailbox_slot(mailbox, position);
        const uint64_t turn = atomic_load_explicit(&slot->turn, memory_order_acquire);
        if (turn < position) {
            atomic_fetch_add_explicit(&mailbox->full, 1, memory_order_relaxed);
            return NULL;
        }
        /* A later turn means that another producer was first; the exchange then fails too. */
        if (atomic_compare_exchange_weak_explicit(&mailbox->next_post, &position, position + 1,
                                                  memory_order_relaxed, memory_order_relaxed)) {
            slot->kind = kind;
            slot->rnti = rnti;
            return slot;
        }
    }
}

/* Accepts claim()'s NULL. */
static ltecsi_status deliver(mail *post)
{
    if (!post) {
        return LTECSI_ERR_FULL;
    }
    const uint64_t position = atomic_load_explicit(&post->turn, memory_order_relaxed);
    atomic_store_explicit(&post->turn, position + 1, memory_order_release);
    return LTECSI_OK;
}

static uint16_t copy_bits(uint8_t *bytes, ltecsi_bits bits)
{
    if (bits.n_bits != 0) {
        memcpy(bytes, bits.bytes, (bits.n_bits + 7) / 8);
    }
    return (uint16_t)bits.n_bits;
}

ltecsi_status ltecsi_post_csi(ltecsi_mailbox *mailbox, const ltecsi_indication *indication)
{
    if (!mailbox || !indication_is_readable(indication)) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (indication->ri.n_bits > 8 * MAIL_RI_BYTES ||
        indication->cqi.n_bits > 8 * LTECSI_MAX_PAYLOAD_BYTES) {
        return LTECSI_ERR_BAD_LENGTH;
    }
    mail *post = claim(mailbox, LTECSI_MAIL_CSI, indication->rnti);
    if (post) {
        post->tti = indication->tti;
        post->bits.uplink = indication->uplink;
        post->bits.ri_bits = copy_bits(post->bits.ri, indication->ri);
        post->bits.cqi_bits = copy_bits(post->bits.cqi, indication->cqi);
    }
    return deliver(post);
}

ltecsi_status ltecsi_post_csi_missed(ltecsi_mailbox *mailbox, uint16_t rnti, ltecsi_tti tti,
                                     const ltecsi_uplink *uplink)
{
    if (!mailbox) {
        return LTECSI_ERR_ARGUMENT;
    }
    mail *post = claim(mailbox, LTECSI_MAIL_CSI_MISSED, rnti);
    if (post) {
        post->tti = tti;
        post->bits.uplink = uplink ? *uplink : (ltecsi_uplink){0};
    }
    return deliver(post);
}

ltecsi_status ltecsi_post_report(ltecsi_mailbox *mailbox, uint16_t rnti, ltecsi_tti tti,
                                 const ltecsi_report *report)
{
    if (!mailbox || !report) {
        return LTECSI_ERR_ARGUMENT;
    }
    mail *post = claim(mailbox, LTECSI_MAIL_REPORT, rnti);
    if (post) {
        post->tti = tti;
        post->report = *report;
    }
    return deliver(post);
}

static mail *claim_indexed(ltecsi_mailbox *mailbox, ltecsi_mail_kind kind, uint16_t rnti,
                           uint32_t index, ltecsi_tti tti)
{
    mail *post = claim(mailbox, kind, rnti);
    if (post) {
        post->index = index;
        post->tti = tti;
    }
    return post;
}

/* An eNB's level never changes, so any thread may read it. */
static bool has_scheduler(const ltecsi_mailbox *mailbox, ltecsi_error *error)
{
    return enb_require_level(mailbox->enb, LTECSI_LEVEL_SCHEDULER, error) == LTECSI_OK;
}

ltecsi_status ltecsi_post_feedback(ltecsi_mailbox *mailbox, uint16_t rnti, uint32_t cell,
                                   ltecsi_tti sent,
                                   const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    if (!mailbox || !results) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (!has_scheduler(mailbox, NULL)) {
        return LTECSI_ERR_STATE;
    }
    mail *post = claim_indexed(mailbox, LTECSI_MAIL_FEEDBACK, rnti, cell, sent);
    if (post) {
        memcpy(post->results, results, sizeof(post->results));
    }
    return deliver(post);
}

ltecsi_status ltecsi_post_harq_ack(ltecsi_mailbox *mailbox, const ltecsi_ack_indication *indication)
{
    if (!mailbox || !ack_indication_is_readable(indication)) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (!has_scheduler(mailbox, NULL)) {
        return LTECSI_ERR_STATE;
    }
    if (indication->bits.n_bits > 8 * LTECSI_MAX_ACK_BYTES) {
        return LTECSI_ERR_BAD_LENGTH;
    }
    mail *post = claim_indexed(mailbox, LTECSI_MAIL_HARQ_ACK, indication->rnti,
                               indication->resource, indication->tti);
    if (post) {
        post->answer.uplink = indication->uplink;
        post->answer.n_bits = copy_bits(post->answer.bytes, indication->bits);
    }
    return deliver(post);
}

ltecsi_status ltecsi_post_buffer(ltecsi_mailbox *mailbox, uint16_t rnti, uint32_t bearer,
                                 uint32_t bytes, ltecsi_tti oldest)
{
    if (!mailbox) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (!has_scheduler(mailbox, NULL)) {
        return LTECSI_ERR_STATE;
    }
    mail *post = claim_indexed(mailbox, LTECSI_MAIL_BUFFER, rnti, bearer, oldest);
    if (post) {
        post->bytes = bytes;
    }
    return deliver(post);
}

ltecsi_status ltecsi_post_qos(ltecsi_mailbox *mailbox, uint16_t rnti, uint32_t bearer,
                              const ltecsi_bearer_qos *qos, ltecsi_error *error)
{
    error_clear(error);
    ltecsi_bearer_qos filled;
    if (!mailbox || !qos) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "mailbox and qos must not be NULL");
    }
    if (!has_scheduler(mailbox, error)) {
        return LTECSI_ERR_STATE;
    }
    if (!sched_qos_read(&filled, qos, bearer, error)) {
        return LTECSI_ERR_CONFIG;
    }
    mail *post = claim_indexed(mailbox, LTECSI_MAIL_QOS, rnti, bearer, 0);
    if (!post) {
        return error_set(error, LTECSI_ERR_FULL, "", "the mailbox is full");
    }
    post->qos = *qos;
    return deliver(post);
}

ltecsi_status ltecsi_post_ue_qos(ltecsi_mailbox *mailbox, uint16_t rnti, const ltecsi_ue_qos *qos,
                                 ltecsi_error *error)
{
    error_clear(error);
    if (!mailbox || !qos) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "mailbox and qos must not be NULL");
    }
    if (!has_scheduler(mailbox, error)) {
        return LTECSI_ERR_STATE;
    }
    if (!sched_ue_qos_check(qos, error)) {
        return LTECSI_ERR_CONFIG;
    }
    mail *post = claim(mailbox, LTECSI_MAIL_UE_QOS, rnti);
    if (!post) {
        return error_set(error, LTECSI_ERR_FULL, "", "the mailbox is full");
    }
    post->ue_qos = *qos;
    return deliver(post);
}

ltecsi_status ltecsi_post_sleep(ltecsi_mailbox *mailbox, uint16_t rnti, ltecsi_tti from,
                                ltecsi_tti until)
{
    if (!mailbox) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (!has_scheduler(mailbox, NULL)) {
        return LTECSI_ERR_STATE;
    }
    mail *post = claim_indexed(mailbox, LTECSI_MAIL_SLEEP, rnti, 0, from);
    if (post) {
        post->until = until;
    }
    return deliver(post);
}

ltecsi_status ltecsi_post_drx(ltecsi_mailbox *mailbox, const ltecsi_drx_event *event)
{
    if (!mailbox || !event) {
        return LTECSI_ERR_ARGUMENT;
    }
    mail *post = claim(mailbox, LTECSI_MAIL_DRX, event->rnti);
    if (post) {
        post->drx = *event;
    }
    return deliver(post);
}

ltecsi_status ltecsi_post_scell(ltecsi_mailbox *mailbox, uint16_t rnti, uint32_t scell_index,
                                bool active, ltecsi_tti from)
{
    if (!mailbox) {
        return LTECSI_ERR_ARGUMENT;
    }
    mail *post = claim_indexed(mailbox, LTECSI_MAIL_SCELL, rnti, scell_index, from);
    if (post) {
        post->active = active;
    }
    return deliver(post);
}

ltecsi_status ltecsi_post_resources(ltecsi_mailbox *mailbox, uint16_t rnti,
                                    ltecsi_csi_source source, uint32_t resources, ltecsi_tti from)
{
    if (!mailbox) {
        return LTECSI_ERR_ARGUMENT;
    }
    mail *post = claim_indexed(mailbox, LTECSI_MAIL_RESOURCES, rnti, resources, from);
    if (post) {
        post->source = source;
    }
    return deliver(post);
}

/* The setup is built before a slot is claimed, so that a slow one holds back nobody's posts. */
static ltecsi_status post_setup(ltecsi_mailbox *mailbox, ltecsi_mail_kind kind,
                                const ltecsi_ue_config *config, ltecsi_error *error)
{
    if (!mailbox) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "mailbox must not be NULL");
    }
    ltecsi_mailbox_collect(mailbox);
    ue_setup *setup = NULL;
    const ltecsi_status status = enb_create_setup(mailbox->enb, config, &setup, error);
    if (status != LTECSI_OK) {
        return status;
    }
    mail *post = claim(mailbox, kind, config->rnti);
    if (!post) {
        setup_destroy_list(&mailbox->enb->allocator, setup);
        return error_set(error, LTECSI_ERR_FULL, "", "the mailbox is full");
    }
    post->setup = setup;
    return deliver(post);
}

ltecsi_status ltecsi_post_add(ltecsi_mailbox *mailbox, const ltecsi_ue_config *config,
                              ltecsi_error *error)
{
    return post_setup(mailbox, LTECSI_MAIL_ADD, config, error);
}

ltecsi_status ltecsi_post_reconfigure(ltecsi_mailbox *mailbox, const ltecsi_ue_config *config,
                                      ltecsi_error *error)
{
    return post_setup(mailbox, LTECSI_MAIL_RECONFIGURE, config, error);
}

ltecsi_status ltecsi_post_confirm(ltecsi_mailbox *mailbox, uint16_t rnti)
{
    return mailbox ? deliver(claim(mailbox, LTECSI_MAIL_CONFIRM, rnti)) : LTECSI_ERR_ARGUMENT;
}

ltecsi_status ltecsi_post_cancel(ltecsi_mailbox *mailbox, uint16_t rnti)
{
    return mailbox ? deliver(claim(mailbox, LTECSI_MAIL_CANCEL, rnti)) : LTECSI_ERR_ARGUMENT;
}

ltecsi_status ltecsi_post_remove(ltecsi_mailbox *mailbox, uint16_t rnti)
{
    return mailbox ? deliver(claim(mailbox, LTECSI_MAIL_REMOVE, rnti)) : LTECSI_ERR_ARGUMENT;
}
