/*
 * The ring behind ltecsi_mailbox. Each slot has a turn number: a producer may fill the slot for
 * position p when it reads p, and the owner may empty it when it reads p + 1.
 */
#ifndef RUNTIME_MAILBOX_H
#define RUNTIME_MAILBOX_H

#include "ltecsi/mailbox.h"
#include "runtime/enb.h"
#include "runtime/memory.h"

#include <stdatomic.h>

enum {
    MAIL_RI_BYTES = LTECSI_MAX_REPORTS /* no report has more than 8 bits there */
};

typedef struct mail {
    _Alignas(CACHE_LINE) _Atomic uint64_t turn;
    ltecsi_mail_kind kind;
    uint16_t rnti;
    uint32_t index; /* the cell, bearer, SCell or PUCCH resource, or the activated resources */
    ltecsi_tti tti;
    union {
        struct mail_bits {
            ltecsi_uplink uplink;
            uint16_t ri_bits, cqi_bits;
            uint8_t ri[MAIL_RI_BYTES], cqi[LTECSI_MAX_PAYLOAD_BYTES];
        } bits;
        struct {
            ltecsi_uplink uplink;
            uint16_t n_bits;
            uint8_t bytes[LTECSI_MAX_ACK_BYTES];
        } answer;
        ltecsi_report report;
        ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
        uint32_t bytes;
        ltecsi_bearer_qos qos;
        ltecsi_ue_qos ue_qos;
        ltecsi_tti until;
        bool active;
        ltecsi_csi_source source;
        ltecsi_drx_event drx;
        ue_setup *setup;
    };
} mail;

/* Producers and the owner write to separate cache lines. */
struct ltecsi_mailbox { /* NOLINT(clang-analyzer-optin.performance.Padding) */
    ltecsi_enb *enb;
    ltecsi_mailbox_config config;

    _Alignas(CACHE_LINE) _Atomic uint64_t next_post;
    _Atomic uint64_t full;
    _Atomic(ue_setup *) retired;

    _Alignas(CACHE_LINE) uint64_t next_drain;
    uint64_t applied, refused;

    mail slots[];
};

static inline mail *mailbox_slot(ltecsi_mailbox *mailbox, uint64_t position)
{
    return &mailbox->slots[position & (mailbox->config.capacity - 1)];
}

/* The post at this position, or NULL if it is not complete yet. For the owner. */
static inline mail *mailbox_peek(ltecsi_mailbox *mailbox, uint64_t position)
{
    mail *slot = mailbox_slot(mailbox, position);
    return atomic_load_explicit(&slot->turn, memory_order_acquire) == position + 1 ? slot : NULL;
}

#endif
