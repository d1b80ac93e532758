/* Each allocation of the library fails in turn. The call is then made again, and must work. */
#include "support/air.h"
#include "support/ledger.h"
#include "support/suite.h"

#include <string.h>

typedef struct life {
    ledger books;
    int n_failures;
    ltecsi_error error;
    ltecsi_enb *enb;
    ltecsi_mailbox *mailbox;
    ltecsi_pool *pool;
    ltecsi_tti tti;
    uint64_t digest; /* of all grants */
} life;

static void run_tti(void *context, uint32_t job)
{
    life *host = context;
    ltecsi_schedule schedule;
    (void)ltecsi_sched_run(host->enb, &(ltecsi_subframe){.cell = job, .tti = host->tti}, &schedule);
    for (uint32_t i = 0; i < schedule.n_grants; i++) {
        const ltecsi_transmission *sent = &schedule.grants[i].transmission;
        host->digest = 31 * host->digest + sent->rnti + sent->format + sent->blocks[0].tbs_bits;
    }
    host->tti++;
}

static bool ran_out(life *host, ltecsi_status status, long bytes_before)
{
    if (status != LTECSI_OK) {
        ck_assert_int_eq(status, LTECSI_ERR_NO_MEMORY);
        ck_assert_ptr_nonnull(strstr(host->error.reason, "the allocator could not give"));
        ck_assert_int_eq(host->books.bytes, bytes_before);
        host->n_failures++;
    }
    return status != LTECSI_OK;
}

/* `undone` holds if the call has failed. */
#define PERSIST(host, call, undone)                                                                \
    do {                                                                                           \
        const long bytes_before = (host)->books.bytes;                                             \
        if (ran_out(host, call, bytes_before)) {                                                   \
            ck_assert(undone);                                                                     \
            ck_assert_int_eq(call, LTECSI_OK);                                                     \
        }                                                                                          \
    } while (0)

static void serve(life *host, uint16_t rnti, const char *cqi)
{
    const long calls = host->books.calls;
    ck_assert_int_eq(ltecsi_sched_set_buffer(host->enb, rnti, 3, 2000, LTECSI_NEVER), LTECSI_OK);
    while (ltecsi_csi_receive(host->enb,
                              &(ltecsi_indication){rnti, host->tti, .cqi = air_bits(cqi)},
                              NULL) != LTECSI_OK) {
        ck_assert_int_lt(host->tti, 100);
        run_tti(host, 0);
    }
    run_tti(host, 0);
    ck_assert_int_eq(host->books.calls, calls);
}

static bool is_unknown(const life *host, uint16_t rnti)
{
    ltecsi_csi_counters counters;
    return ltecsi_csi_get_counters(host->enb, rnti, &counters) == LTECSI_ERR_UNKNOWN_UE;
}

static void use_the_enb(life *host)
{
    const ltecsi_cell_config cell = air_fdd(50, 2);
    const ltecsi_enb_config config = {
        .cells = &cell, .n_cells = 1, .allocator = ledger_allocator(&host->books)};
    const ltecsi_ue_config first = air_ue(2, 7, -1);
    const ltecsi_ue_config second = air_ue(2, 8, -1);
    ltecsi_footprint footprint = {0};
    ltecsi_error *error = &host->error;
    PERSIST(host, ltecsi_enb_footprint(&config, &first, &footprint, error), !footprint.enb_bytes);
    PERSIST(host, ltecsi_enb_create(&config, &host->enb, error), !host->enb);
    PERSIST(host, ltecsi_ue_add(host->enb, &first, error), is_unknown(host, AIR_RNTI));
    serve(host, AIR_RNTI, "0101");
    PERSIST(host, ltecsi_ue_reconfigure(host->enb, &first, error),
            ltecsi_ue_confirm(host->enb, AIR_RNTI) == LTECSI_ERR_STATE);
    /* A failure leaves the configuration that was waiting. */
    PERSIST(host, ltecsi_ue_reconfigure(host->enb, &second, error),
            ltecsi_ue_cancel(host->enb, AIR_RNTI) == LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_confirm(host->enb, AIR_RNTI), LTECSI_OK);
    serve(host, AIR_RNTI, "1001");
}

static void use_a_mailbox(life *host)
{
    ltecsi_ue_config ue = air_ue(2, 9, -1);
    ue.rnti = AIR_RNTI + 1;
    ltecsi_error *error = &host->error;
    PERSIST(host, ltecsi_mailbox_create(host->enb, NULL, &host->mailbox, error), !host->mailbox);
    PERSIST(host, ltecsi_post_add(host->mailbox, &ue, error),
            ltecsi_mailbox_drain(host->mailbox, 0) == 0);
    ck_assert_uint_eq(ltecsi_mailbox_drain(host->mailbox, 0), 1);
    PERSIST(host, ltecsi_post_reconfigure(host->mailbox, &ue, error),
            ltecsi_mailbox_drain(host->mailbox, 0) == 0);
    ck_assert_int_eq(ltecsi_post_confirm(host->mailbox, ue.rnti), LTECSI_OK);
    ck_assert_uint_eq(ltecsi_mailbox_drain(host->mailbox, 0), 2);
    serve(host, ue.rnti, "1100");
}

static void use_a_pool(life *host)
{
    const ltecsi_pool_config config = {.n_workers = 2, .allocator = ledger_allocator(&host->books)};
    PERSIST(host, ltecsi_pool_create(&config, &host->pool, &host->error), !host->pool);
    ck_assert_int_eq(ltecsi_pool_run(host->pool, run_tti, host, 1), LTECSI_OK);
}

static void live(life *host)
{
    use_the_enb(host);
    use_a_mailbox(host);
    use_a_pool(host);
    ltecsi_pool_destroy(host->pool);
    ltecsi_mailbox_destroy(host->mailbox);
    ltecsi_enb_destroy(host->enb);
    ck_assert_int_eq(host->books.bytes, 0);
}

START_TEST(a_failed_allocation_leaks_nothing_and_changes_no_grant)
{
    life untroubled = {0};
    live(&untroubled);
    ck_assert_uint_ne(untroubled.digest, 0);
    ck_assert_int_ge(untroubled.books.calls, 9);
    for (long call = 1; call <= untroubled.books.calls; call++) {
        life troubled = {.books.fail_at = call};
        live(&troubled);
        ck_assert_int_eq(troubled.n_failures, 1);
        ck_assert_uint_eq(troubled.digest, untroubled.digest);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_failed_allocation_leaks_nothing_and_changes_no_grant);
}
