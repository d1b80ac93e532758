/* The owner's side of a mailbox. */
#include "runtime/mailbox.h"

#include "runtime/ue_table.h"

enum {
    /* Posts that are put in order together. Several subframes of a busy cell fit. */
    BATCH = 256
};

/* Raw HARQ-ACK counts too, since its format depends on the CSI beside it. */
static bool is_csi(const mail *post)
{
    return post->kind <= LTECSI_MAIL_REPORT || post->kind == LTECSI_MAIL_HARQ_ACK;
}

/* CSI must not move across a post that changes what is due. */
static bool changes_ue(const mail *post)
{
    return post->kind >= LTECSI_MAIL_SCELL && post->kind <= LTECSI_MAIL_REMOVE;
}

static ltecsi_status apply_bits(ltecsi_enb *enb, const mail *post)
{
    const struct mail_bits *bits = &post->bits;
    const ltecsi_indication indication = {.rnti = post->rnti,
                                          .tti = post->tti,
                                          .uplink = bits->uplink,
                                          .ri = {bits->ri, bits->ri_bits},
                                          .cqi = {bits->cqi, bits->cqi_bits}};
    const ltecsi_status status = ltecsi_csi_receive(enb, &indication, NULL);
    if (status == LTECSI_ERR_BAD_LENGTH || status == LTECSI_ERR_RESERVED ||
        status == LTECSI_ERR_RESTRICTED) {
        ltecsi_csi_missed(enb, post->rnti, post->tti, &bits->uplink);
    }
    return status;
}

static ltecsi_status apply_answer(const ltecsi_mailbox *mailbox, const mail *post)
{
    const ltecsi_ack_indication indication = {.rnti = post->rnti,
                                              .tti = post->tti,
                                              .uplink = post->answer.uplink,
                                              .resource = (uint8_t)post->index,
                                              .bits = {post->answer.bytes, post->answer.n_bits}};
    ltecsi_ack_results decoded;
    const ltecsi_status status = ltecsi_harq_ack_receive(mailbox->enb, &indication, &decoded);
    if (status == LTECSI_OK && mailbox->config.on_ack_result) {
        for (uint32_t index = 0; index < decoded.n_results; index++) {
            if (decoded.results[index].from_host) {
                mailbox->config.on_ack_result(mailbox->config.context, post->rnti,
                                              &decoded.results[index]);
            }
        }
    }
    return status;
}

static ltecsi_status apply(const ltecsi_mailbox *mailbox, const mail *post, ue_setup **retired)
{
    ltecsi_enb *enb = mailbox->enb;
    switch (post->kind) {
    case LTECSI_MAIL_CSI:
        return apply_bits(enb, post);
    case LTECSI_MAIL_CSI_MISSED:
        return ltecsi_csi_missed(enb, post->rnti, post->tti, &post->bits.uplink);
    case LTECSI_MAIL_REPORT:
        return ltecsi_csi_submit(enb, post->rnti, post->tti, &post->report);
    case LTECSI_MAIL_FEEDBACK:
        return ltecsi_sched_feedback(enb, post->rnti, post->index, post->tti, post->results);
    case LTECSI_MAIL_HARQ_ACK:
        return apply_answer(mailbox, post);
    case LTECSI_MAIL_BUFFER:
        return ltecsi_sched_set_buffer(enb, post->rnti, post->index, post->bytes, post->tti);
    case LTECSI_MAIL_QOS:
        return ltecsi_sched_set_qos(enb, post->rnti, post->index, &post->qos, NULL);
    case LTECSI_MAIL_UE_QOS:
        return ltecsi_sched_set_ue_qos(enb, post->rnti, &post->ue_qos, NULL);
    case LTECSI_MAIL_SLEEP:
        return ltecsi_sched_set_sleep(enb, post->rnti, post->tti, post->until);
    case LTECSI_MAIL_SCELL:
        return ltecsi_ue_activate_scell(enb, post->rnti, post->index, post->active, post->tti);
    case LTECSI_MAIL_RESOURCES:
        return ltecsi_csi_activate_resources(enb, post->rnti, post->source, post->index, post->tti);
    case LTECSI_MAIL_ADD:
        return ue_table_add(enb, post->setup, retired);
    case LTECSI_MAIL_RECONFIGURE:
        return ue_table_reconfigure(enb, post->setup, retired);
    case LTECSI_MAIL_CONFIRM:
        return ue_table_confirm(enb, post->rnti, retired);
    case LTECSI_MAIL_CANCEL:
        return ue_table_cancel(enb, post->rnti, retired);
    case LTECSI_MAIL_REMOVE:
        return ue_table_remove(enb, post->rnti, retired);
    case LTECSI_MAIL_DRX:
        return ltecsi_drx_notify(enb, &post->drx);
    }
    return LTECSI_ERR_ARGUMENT;
}

/* Other threads only ever take the whole list, so this fails at most once for each of them. */
static void hand_back(ltecsi_mailbox *mailbox, ue_setup *retired)
{
    ue_setup *last = retired;
    while (last->next) {
        last = last->next;
    }
    ue_setup *head = atomic_load_explicit(&mailbox->retired, memory_order_relaxed);
    do {
        last->next = head;
    } while (!atomic_compare_exchange_weak_explicit(&mailbox->retired, &head, retired,
                                                    memory_order_release, memory_order_relaxed));
}

static void take(ltecsi_mailbox *mailbox, const mail *post)
{
    ue_setup *retired = NULL;
    const ltecsi_status status = apply(mailbox, post, &retired);
    if (retired) {
        hand_back(mailbox, retired);
    }
    SHARED_ADD(mailbox->applied, status == LTECSI_OK);
    SHARED_ADD(mailbox->refused, status != LTECSI_OK);
    if (status != LTECSI_OK && mailbox->config.on_refusal) {
        mailbox->config.on_refusal(mailbox->config.context, post->kind, post->rnti, status);
    }
}

/* Keeps `sorted` in the order of subframes, and of arrival within one. */
static void insert_by_time(const mail **sorted, size_t count, const mail *post)
{
    size_t place = count;
    for (; place > 0 && sorted[place - 1]->tti > post->tti; place--) {
        sorted[place] = sorted[place - 1];
    }
    sorted[place] = post;
}

/*
 * PHY threads finish their subframes out of order, but a CQI's length depends on the RI before it,
 * so CSI is sorted, and applied ahead of the rest of its batch. Only DRX events come before it:
 * they decide which reports were due, and each names its own subframe.
 */
static size_t drain_batch(ltecsi_mailbox *mailbox, size_t limit)
{
    const mail *csi[BATCH];
    size_t n_csi = 0;
    size_t count = 0;
    for (bool more = true; more && count < limit;) {
        const mail *post = mailbox_peek(mailbox, mailbox->next_drain + count);
        more = post && !changes_ue(post);
        count += post != NULL;
        if (post && is_csi(post)) {
            insert_by_time(csi, n_csi++, post);
        } else if (post && post->kind == LTECSI_MAIL_DRX) {
            take(mailbox, post);
        }
    }
    for (size_t index = 0; index < n_csi; index++) {
        take(mailbox, csi[index]);
    }
    for (size_t index = 0; index < count; index++, mailbox->next_drain++) {
        mail *post = mailbox_slot(mailbox, mailbox->next_drain);
        if (!is_csi(post) && post->kind != LTECSI_MAIL_DRX) {
            take(mailbox, post);
        }
        atomic_store_explicit(&post->turn, mailbox->next_drain + mailbox->config.capacity,
                              memory_order_release);
    }
    return count;
}

size_t ltecsi_mailbox_drain(ltecsi_mailbox *mailbox, size_t limit)
{
    if (!mailbox) {
        return 0;
    }
    limit = limit != 0 ? limit : mailbox->config.capacity;
    size_t total = 0;
    for (size_t count = 1; count != 0 && total < limit; total += count) {
        count = drain_batch(mailbox, limit - total < BATCH ? limit - total : BATCH);
    }
    return total;
}
