/* What must hold of any block that multiplex_fill() fills, and of a long run of them. */
#include "sched/multiplex.h"
#include "support/suite.h"

enum {
    BLOCKS = 40000,
    LEAST = LTECSI_LEAST_PDU_BYTES,
    /* Equals share a block that has this much for each. A smaller one they have in turn. */
    SHARED_BYTES = 32
};

static uint64_t state;

#define PICK(...)                                                                                  \
    ((const uint32_t[]){__VA_ARGS__}[random_below(&state, COUNT_OF(((uint32_t[]){__VA_ARGS__})))])

static uint32_t any_size(void)
{
    return 1 + random_below(&state, PICK(6, 12, 70, 400, 9000));
}

static void set_bearer(backlog *waiting, uint32_t bearer, uint32_t bytes, ltecsi_bearer_qos qos)
{
    backlog_set_qos(waiting, bearer, &qos, 0);
    backlog_state(waiting, bearer, bytes, LTECSI_NEVER, 0);
}

static backlog any_backlog(void)
{
    backlog waiting;
    backlog_init(&waiting);
    const uint32_t odds = PICK(1, 2, 4);
    for (uint32_t bearer = 1; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const bool has_data =
            random_below(&state, bearer < LTECSI_FIRST_DATA_BEARER ? 6 : odds) == 0;
        const uint32_t bytes = random_below(&state, 8) ? any_size() : LTECSI_FULL_BUFFER;
        set_bearer(&waiting, bearer, has_data ? bytes : 0,
                   (ltecsi_bearer_qos){.priority = PICK(2, 9, 9, 9, 16)});
    }
    waiting.turn = random_below(&state, 8);
    return waiting;
}

typedef struct block {
    backlog before, after;
    uint32_t bearers, room;
    ltecsi_contents contents;
} block;

static uint32_t left_on(const block *filled, uint32_t bearer)
{
    return filled->bearers >> bearer & 1 ? filled->after.bearers[bearer].bytes : 0;
}

/* Signalling goes by its LCID, before any priority. */
static uint32_t rank_of(const block *filled, uint32_t bearer)
{
    return bearer < LTECSI_FIRST_DATA_BEARER
               ? bearer
               : (uint32_t)LTECSI_FIRST_DATA_BEARER + filled->before.bearers[bearer].priority;
}

/* These two return what is wrong, or NULL. The rule on small PDUs may move a few bytes. */
static const char *fault_of_bearer(const block *filled, uint32_t bearer)
{
    const uint32_t had = filled->before.bearers[bearer].bytes;
    const uint32_t got = filled->contents.bearer_bytes[bearer];
    if (got > (filled->bearers >> bearer & 1 ? had : 0) ||
        filled->after.bearers[bearer].bytes != (had == LTECSI_FULL_BUFFER ? had : had - got)) {
        return "the bytes do not add up";
    }
    if (got != 0 && got < LEAST && got != had) {
        return "a share holds no PDU";
    }
    return left_on(filled, bearer) != 0 && filled->room - filled->contents.bytes >= LEAST
               ? "room is wasted"
               : NULL;
}

static const char *fault_of_pair(const block *filled, uint32_t waiter, uint32_t other)
{
    const uint32_t own = filled->contents.bearer_bytes[waiter];
    const uint32_t its = filled->contents.bearer_bytes[other];
    if (left_on(filled, waiter) <= LEAST) {
        return NULL;
    }
    if (rank_of(filled, other) > rank_of(filled, waiter)) {
        return its >= LEAST ? "a lower priority goes first" : NULL;
    }
    uint32_t equals = 0;
    uint32_t bytes = 0;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        if (rank_of(filled, bearer) == rank_of(filled, waiter)) {
            equals += (filled->bearers & filled->before.with_data) >> bearer & 1;
            bytes += filled->contents.bearer_bytes[bearer];
        }
    }
    const bool shared =
        rank_of(filled, other) == rank_of(filled, waiter) && bytes >= equals * SHARED_BYTES;
    return shared && its > own + equals * LEAST ? "equals get unequal parts" : NULL;
}

START_TEST(a_block_is_full_and_shared_by_priority_in_parts_that_hold_a_pdu)
{
    for (uint32_t count = 0; count < BLOCKS; count++) {
        block filled = {.before = any_backlog()};
        filled.after = filled.before;
        filled.bearers =
            random_below(&state, 4) ? ALL_BEARERS : random_below(&state, ALL_BEARERS + 1);
        filled.room = any_size();
        const uint32_t taken =
            multiplex_fill(&filled.after, filled.bearers, filled.room, false, 0, &filled.contents);
        const char *fault = NULL;
        uint32_t total = 0;
        for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
            total += filled.contents.bearer_bytes[bearer];
            fault = fault ? fault : fault_of_bearer(&filled, bearer);
            for (uint32_t other = 0; !fault && other < LTECSI_MAX_BEARERS; other++) {
                fault = fault_of_pair(&filled, bearer, other);
            }
        }
        if (fault || total != taken || total != filled.contents.bytes || total > filled.room) {
            ck_abort_msg("block %u: %s", count, fault ? fault : "the total is wrong");
        }
    }
}
END_TEST

/* Under the UE's maximum rate, it is the tokens that they share. */
START_TEST(equals_get_equal_parts_of_a_run_of_blocks_of_any_size)
{
    static const uint32_t rooms[] = {4, 7, 31, 63, 64, 100, 130, 255, 1000};
    const uint32_t count = 2 + _i / 2;
    /* Turns are equal in number. Tokens vary the room, and so a turn from 32 to 63 bytes. */
    const double least_part = _i % 2 ? 0.85 : 0.95;
    for (uint32_t size = 0; size < COUNT_OF(rooms); size++) {
        backlog waiting;
        backlog_init(&waiting);
        backlog_set_ue_limit(&waiting, _i % 2 ? 4 * rooms[size] : 0, 0);
        for (uint32_t bearer = LTECSI_MAX_BEARERS - count; bearer < LTECSI_MAX_BEARERS; bearer++) {
            backlog_state(&waiting, bearer, LTECSI_FULL_BUFFER, LTECSI_NEVER, 0);
        }
        double bytes[LTECSI_MAX_BEARERS] = {0};
        double total = 0;
        for (ltecsi_tti tti = 0; tti < 4000; tti++) {
            ltecsi_contents contents = {0};
            total += multiplex_fill(&waiting, ALL_BEARERS, rooms[size], false, tti, &contents);
            for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
                bytes[bearer] += contents.bearer_bytes[bearer];
            }
        }
        for (uint32_t bearer = LTECSI_MAX_BEARERS - count; bearer < LTECSI_MAX_BEARERS; bearer++) {
            ck_assert_msg(bytes[bearer] > least_part * total / count,
                          "bearer %u, one of %u, gets %g of %g bytes in blocks of %u", bearer,
                          count, bytes[bearer], total, rooms[size]);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_block_is_full_and_shared_by_priority_in_parts_that_hold_a_pdu);
    tcase_add_loop_test(tests, equals_get_equal_parts_of_a_run_of_blocks_of_any_size, 0, 14);
}
