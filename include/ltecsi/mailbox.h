/*
 * How other threads reach an eNB: a bounded queue without locks.
 *
 * One thread at a time, the owner (usually the MAC's), makes the calls on an ltecsi_enb. PHY, RLC
 * and RRC threads post to its mailbox instead, any number of them at once, and the owner applies
 * what has arrived with ltecsi_mailbox_drain() at the start of each TTI.
 *
 * Neither side ever waits for the other. A post copies what it is given. Posts of one thread are
 * applied in their order, except that CSI which waits together is applied by its subframe, and
 * ahead of the HARQ results and buffer sizes among it. The DRX events among it come first.
 */
#ifndef LTECSI_MAILBOX_H
#define LTECSI_MAILBOX_H

#include "ltecsi/csi.h"
#include "ltecsi/drx.h"
#include "ltecsi/harq_ack.h"
#include "ltecsi/sched.h"

LTECSI_BEGIN_DECLS

typedef struct ltecsi_mailbox ltecsi_mailbox;

/* Each is named after the post that makes it. */
typedef enum ltecsi_mail_kind {
    LTECSI_MAIL_CSI = 0,
    LTECSI_MAIL_CSI_MISSED,
    LTECSI_MAIL_REPORT,
    LTECSI_MAIL_FEEDBACK,
    LTECSI_MAIL_BUFFER,
    LTECSI_MAIL_QOS,
    LTECSI_MAIL_SLEEP,
    LTECSI_MAIL_SCELL,
    LTECSI_MAIL_RESOURCES,
    LTECSI_MAIL_ADD,
    LTECSI_MAIL_RECONFIGURE,
    LTECSI_MAIL_CONFIRM,
    LTECSI_MAIL_CANCEL,
    LTECSI_MAIL_REMOVE,
    LTECSI_MAIL_DRX,
    LTECSI_MAIL_UE_QOS,
    LTECSI_MAIL_HARQ_ACK
} ltecsi_mail_kind;

/* Runs on the owner's thread, inside ltecsi_mailbox_drain(). It may post, but not drain. */
typedef void ltecsi_refusal_fn(void *context, ltecsi_mail_kind kind, uint16_t rnti,
                               ltecsi_status status);

/* Likewise. It gets the result of each of the host's own assignments that a post answers. */
typedef void ltecsi_ack_result_fn(void *context, uint16_t rnti, const ltecsi_ack_result *result);

typedef struct ltecsi_mailbox_config {
    uint32_t capacity; /* posts that may wait: a power of two, 2 to 65536; default 1024 */
    ltecsi_refusal_fn *on_refusal; /* for each post that the eNB refuses; optional */
    void *context;                 /* kept, and passed to it */
    uint64_t spare[3];
    ltecsi_ack_result_fn *on_ack_result; /* optional; it gets the same context */
} ltecsi_mailbox_config;

/* `config` may be NULL. Memory comes from the eNB's allocator. On failure *mailbox is NULL. */
LTECSI_API ltecsi_status ltecsi_mailbox_create(ltecsi_enb *enb, const ltecsi_mailbox_config *config,
                                               ltecsi_mailbox **mailbox, ltecsi_error *error);

/* Call it when no thread posts any more, and before the eNB is destroyed. Posts that still wait
 * are discarded. NULL is allowed. */
LTECSI_API void ltecsi_mailbox_destroy(ltecsi_mailbox *mailbox);

/*
 * The owner applies the waiting posts, but at most `limit` (0: the capacity), and learns how many
 * it took. It allocates and frees nothing. CSI whose bits are refused counts as missed too. A
 * thread that is halted in the middle of a post holds back later posts, but not the drain.
 */
LTECSI_API size_t ltecsi_mailbox_drain(ltecsi_mailbox *mailbox, size_t limit);

/*
 * Any thread. Each stands for the call in its comment. LTECSI_OK means that it is queued;
 * LTECSI_ERR_FULL that the queue is full, which is counted, and the caller may try again;
 * LTECSI_ERR_STATE that the call is the scheduler's, and the eNB was created for a lower level.
 */

/* ltecsi_csi_receive(). LTECSI_ERR_BAD_LENGTH if a part is longer than any can be. */
LTECSI_API ltecsi_status ltecsi_post_csi(ltecsi_mailbox *mailbox,
                                         const ltecsi_indication *indication);

/* ltecsi_csi_missed() */
LTECSI_API ltecsi_status ltecsi_post_csi_missed(ltecsi_mailbox *mailbox, uint16_t rnti,
                                                ltecsi_tti tti, const ltecsi_uplink *uplink);

/* ltecsi_csi_submit() */
LTECSI_API ltecsi_status ltecsi_post_report(ltecsi_mailbox *mailbox, uint16_t rnti, ltecsi_tti tti,
                                            const ltecsi_report *report);

/* ltecsi_sched_feedback() */
LTECSI_API ltecsi_status
ltecsi_post_feedback(ltecsi_mailbox *mailbox, uint16_t rnti, uint32_t cell, ltecsi_tti sent,
                     const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS]);

/* ltecsi_harq_ack_receive(). It is put in order with the CSI, on which its format may depend.
 * LTECSI_ERR_BAD_LENGTH if it is longer than any can be. */
LTECSI_API ltecsi_status ltecsi_post_harq_ack(ltecsi_mailbox *mailbox,
                                              const ltecsi_ack_indication *indication);

/* ltecsi_sched_set_buffer() */
LTECSI_API ltecsi_status ltecsi_post_buffer(ltecsi_mailbox *mailbox, uint16_t rnti, uint32_t bearer,
                                            uint32_t bytes, ltecsi_tti oldest);

/* ltecsi_sched_set_qos(); a bad value is refused at once. */
LTECSI_API ltecsi_status ltecsi_post_qos(ltecsi_mailbox *mailbox, uint16_t rnti, uint32_t bearer,
                                         const ltecsi_bearer_qos *qos, ltecsi_error *error);

/* ltecsi_sched_set_ue_qos(); a bad value is refused at once. Whether its slice exists is known only
 * in the drain. */
LTECSI_API ltecsi_status ltecsi_post_ue_qos(ltecsi_mailbox *mailbox, uint16_t rnti,
                                            const ltecsi_ue_qos *qos, ltecsi_error *error);

/* ltecsi_sched_set_sleep() */
LTECSI_API ltecsi_status ltecsi_post_sleep(ltecsi_mailbox *mailbox, uint16_t rnti, ltecsi_tti from,
                                           ltecsi_tti until);

/* ltecsi_drx_notify() */
LTECSI_API ltecsi_status ltecsi_post_drx(ltecsi_mailbox *mailbox, const ltecsi_drx_event *event);

/* ltecsi_ue_activate_scell() */
LTECSI_API ltecsi_status ltecsi_post_scell(ltecsi_mailbox *mailbox, uint16_t rnti,
                                           uint32_t scell_index, bool active, ltecsi_tti from);

/* ltecsi_csi_activate_resources() */
LTECSI_API ltecsi_status ltecsi_post_resources(ltecsi_mailbox *mailbox, uint16_t rnti,
                                               ltecsi_csi_source source, uint32_t resources,
                                               ltecsi_tti from);

/*
 * ltecsi_ue_add() and ltecsi_ue_reconfigure(). The configuration is checked, and its memory is
 * allocated, on the caller's thread, so the allocator must be safe for that. They first free what
 * earlier changes have left over.
 */
LTECSI_API ltecsi_status ltecsi_post_add(ltecsi_mailbox *mailbox, const ltecsi_ue_config *config,
                                         ltecsi_error *error);
LTECSI_API ltecsi_status ltecsi_post_reconfigure(ltecsi_mailbox *mailbox,
                                                 const ltecsi_ue_config *config,
                                                 ltecsi_error *error);

/* ltecsi_ue_confirm(), ltecsi_ue_cancel() and ltecsi_ue_remove() */
LTECSI_API ltecsi_status ltecsi_post_confirm(ltecsi_mailbox *mailbox, uint16_t rnti);
LTECSI_API ltecsi_status ltecsi_post_cancel(ltecsi_mailbox *mailbox, uint16_t rnti);
LTECSI_API ltecsi_status ltecsi_post_remove(ltecsi_mailbox *mailbox, uint16_t rnti);

/* Frees the memory of UEs and configurations that drains have done away with. Any thread. */
LTECSI_API void ltecsi_mailbox_collect(ltecsi_mailbox *mailbox);

typedef struct ltecsi_mailbox_counters {
    uint64_t applied; /* by drains */
    uint64_t refused; /* by the eNB, in drains */
    uint64_t full;    /* posts that found no room */
    uint64_t spare[4];
} ltecsi_mailbox_counters;

/* Any thread. */
LTECSI_API ltecsi_status ltecsi_mailbox_get_counters(const ltecsi_mailbox *mailbox,
                                                     ltecsi_mailbox_counters *counters);

LTECSI_END_DECLS

#endif
