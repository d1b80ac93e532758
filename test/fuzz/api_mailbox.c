/* The calls of mailbox.h, from one thread. */
#include "fuzz/api.h"

static void on_refusal(void *context, ltecsi_mail_kind kind, uint16_t rnti, ltecsi_status status)
{
    const api_host *h = context;
    REQUIRE(kind <= LTECSI_MAIL_UE_QOS && status != LTECSI_OK);
    if (kind == LTECSI_MAIL_CONFIRM) {
        (void)ltecsi_post_remove(h->mailbox, rnti);
    }
}

static void create(api_host *h)
{
    const ltecsi_mailbox_config config = {
        .capacity = 2 + take_below(&h->in, 4) * 2, .on_refusal = on_refusal, .context = h};
    if (!EXPLAINED(h, ltecsi_mailbox_create(ENB(h), &config, ARG(h, 2, &h->mailbox), &h->error))) {
        REQUIRE(!h->mailbox);
    }
}

static ltecsi_status post_csi(api_host *h, ltecsi_mailbox *mailbox, uint16_t rnti, ltecsi_tti tti)
{
    ltecsi_indication sent = {.rnti = rnti, .tti = tti, .uplink = reports_take_uplink(&h->in)};
    if (take_one_in(&h->in, 4)) {
        return ltecsi_post_csi_missed(mailbox, rnti, tti, ARG(h, 2, &sent.uplink));
    }
    ltecsi_expectation expected = {0};
    (void)ltecsi_csi_expect(h->enb, rnti, tti, &sent.uplink, &expected);
    reports_take_bits(&h->in, h->enb, &expected, &sent);
    const ltecsi_status status = ltecsi_post_csi(mailbox, ARG(h, 2, &sent));
    reports_free_bits(&sent);
    return status;
}

static ltecsi_status post(api_host *h, ltecsi_mailbox *mailbox, ltecsi_mail_kind kind)
{
    const uint16_t rnti = api_take_rnti(h);
    const ltecsi_tti tti = api_take_tti(h);
    const uint32_t index = take_number(&h->in, LTECSI_MAX_BEARERS);
    switch (kind) {
    case LTECSI_MAIL_REPORT: {
        const ltecsi_report report = api_take_report(h);
        return ltecsi_post_report(mailbox, rnti, tti, ARG(h, 2, &report));
    }
    case LTECSI_MAIL_FEEDBACK: {
        ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
        api_take_results(h, results);
        return ltecsi_post_feedback(mailbox, rnti, index, tti, ARG(h, 2, results));
    }
    case LTECSI_MAIL_BUFFER:
        return ltecsi_post_buffer(mailbox, rnti, index, api_take_bytes(h), tti);
    case LTECSI_MAIL_QOS: {
        const ltecsi_bearer_qos qos = api_take_qos(h);
        return ltecsi_post_qos(mailbox, rnti, index, ARG(h, 2, &qos), NULL);
    }
    case LTECSI_MAIL_SLEEP:
        return ltecsi_post_sleep(mailbox, rnti, tti, api_take_tti(h));
    case LTECSI_MAIL_SCELL:
        return ltecsi_post_scell(mailbox, rnti, index, take_one_in(&h->in, 2), tti);
    case LTECSI_MAIL_ADD:
        return ltecsi_post_add(mailbox, ARG(h, 2, api_take_config(h)), NULL);
    case LTECSI_MAIL_RECONFIGURE:
        return ltecsi_post_reconfigure(mailbox, ARG(h, 2, api_take_config(h)), NULL);
    case LTECSI_MAIL_CONFIRM:
        return ltecsi_post_confirm(mailbox, rnti);
    case LTECSI_MAIL_CANCEL:
        return ltecsi_post_cancel(mailbox, rnti);
    case LTECSI_MAIL_REMOVE:
        return ltecsi_post_remove(mailbox, rnti);
    case LTECSI_MAIL_DRX: {
        const ltecsi_drx_event event = api_take_drx_event(h);
        return ltecsi_post_drx(mailbox, ARG(h, 2, &event));
    }
    case LTECSI_MAIL_UE_QOS: {
        const ltecsi_ue_qos qos = api_take_ue_qos(h);
        return ltecsi_post_ue_qos(mailbox, rnti, ARG(h, 2, &qos), NULL);
    }
    default:
        return post_csi(h, mailbox, rnti, tti);
    }
}

/* A drain counts each post that it takes, and neither allocates nor frees. */
static void drain(api_host *h)
{
    const ledger books = h->memory.books;
    ltecsi_mailbox_counters before;
    ltecsi_mailbox_counters after;
    REQUIRE(ltecsi_mailbox_get_counters(h->mailbox, &before) == LTECSI_OK);
    const size_t taken = ltecsi_mailbox_drain(ARG(h, 1, h->mailbox), take_number(&h->in, 4));
    REQUIRE(ltecsi_mailbox_get_counters(h->mailbox, &after) == LTECSI_OK);
    REQUIRE(after.applied + after.refused == before.applied + before.refused + taken);
    REQUIRE(h->memory.books.calls == books.calls && h->memory.books.releases == books.releases);
    h->checked &= taken == 0;
}

void api_step_mailbox(api_host *h)
{
    if (!h->mailbox) {
        create(h);
    }
    for (uint32_t count = take_below(&h->in, 6); count > 0 && h->mailbox; count--) {
        (void)post(
            h, ARG(h, 1, h->mailbox),
            take_below(&h->in, (h->all_calls ? LTECSI_MAIL_UE_QOS : LTECSI_MAIL_REMOVE) + 1));
    }
    const uint32_t end = take_below(&h->in, 8);
    if (end == 7) {
        ltecsi_mailbox_destroy(h->mailbox);
        h->mailbox = NULL;
    } else if (end == 6) {
        ltecsi_mailbox_collect(ARG(h, 1, h->mailbox));
    } else if (h->mailbox) {
        drain(h);
    }
}
