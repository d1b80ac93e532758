#include "sched/multiplex.h"

#include "sched/urgency.h"
#include "spec/bits.h"

enum {
    /* Each share costs its own RLC and MAC headers. Where equal shares of a block would be smaller
     * than this, the bearers take turns instead. */
    LEAST_EQUAL_SHARE = 32
};

typedef struct filling {
    backlog *waiting;
    ltecsi_contents *contents;
    ltecsi_tti now;
    uint32_t room;
    bool only_urgent;
    bool room_is_tokens; /* of the UE's limit, so they need not cut each bearer's wish too */
} filling;

static uint32_t wanted_by(const filling *block, uint32_t index)
{
    const backlog *waiting = block->waiting;
    const bearer_queue *one = &waiting->bearers[index];
    uint32_t bytes = one->bytes;
    if (waiting->limited >> index & 1) {
        bytes = backlog_allowed_bytes(waiting, index, block->now);
        bytes = !block->room_is_tokens && backlog_under_ue_limit(waiting, 1U << index)
                    ? min_u32(bytes, backlog_ue_allowed_bytes(waiting))
                    : bytes;
    }
    return block->only_urgent
               ? urgent_bytes(bytes, (float)(block->now - one->oldest), one->delay_budget_ms,
                              one->lag_bytes, one->guaranteed_kbps)
               : bytes;
}

/* Neither the bearer's share of this block nor, if that can be helped, what it leaves for the next
 * is too small for an RLC PDU. */
static void take(filling *block, uint32_t index, uint32_t most)
{
    const uint32_t waiting = block->waiting->bearers[index].bytes;
    const uint32_t before = block->contents->bearer_bytes[index];
    uint32_t bytes = min_u32(most, block->room);
    if (bytes < waiting) {
        if (waiting - bytes < LTECSI_LEAST_PDU_BYTES && waiting >= LTECSI_LEAST_PDU_BYTES &&
            before + waiting >= 2 * LTECSI_LEAST_PDU_BYTES) {
            bytes = waiting - LTECSI_LEAST_PDU_BYTES;
        }
        if (before + bytes < LTECSI_LEAST_PDU_BYTES) {
            return;
        }
    }
    backlog_take(block->waiting, index, bytes);
    block->contents->bearer_bytes[index] = (uint16_t)(before + bytes);
    block->contents->bytes += bytes;
    block->room -= bytes;
}

/* Serves in full the bearers that want no more than an equal share, and returns the others. */
static uint32_t serve_modest(filling *block, uint32_t equals)
{
    for (uint32_t before = 0; equals != 0 && equals != before;) {
        before = equals;
        const uint32_t share = max_u32(block->room / count_bits(equals), LEAST_EQUAL_SHARE);
        for (uint32_t left = equals; left != 0; left &= left - 1) {
            const uint32_t index = (uint32_t)__builtin_ctz(left);
            const uint32_t wanted = wanted_by(block, index);
            if (wanted <= min_u32(share, block->room)) {
                take(block, index, wanted);
                equals &= ~(1U << index);
            }
        }
    }
    return equals;
}

/* Gives each of so many bearers, in their turn, an equal part of the room. */
static void take_turns(filling *block, uint32_t equals, uint32_t sharers)
{
    const uint32_t count = count_bits(equals);
    for (; sharers > 0; sharers--) {
        block->waiting->turn = (uint8_t)((block->waiting->turn + 1U) % count);
        const uint32_t index = (uint32_t)__builtin_ctz(nth_member(equals, block->waiting->turn));
        take(block, index, min_u32(wanted_by(block, index), block->room / sharers));
    }
}

static void share_equally(filling *block, uint32_t equals)
{
    if ((equals & (equals - 1)) == 0) {
        const uint32_t index = (uint32_t)__builtin_ctz(equals);
        take(block, index, wanted_by(block, index));
        return;
    }
    equals = serve_modest(block, equals);
    if (equals == 0 || block->room < LTECSI_LEAST_PDU_BYTES) {
        return;
    }
    take_turns(block, equals,
               min_u32(count_bits(equals), max_u32(block->room / LEAST_EQUAL_SHARE, 1)));
    /* A bearer whose turn it was may have wanted less than its part. */
    for (; equals != 0 && block->room != 0; equals &= equals - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(equals);
        take(block, index, wanted_by(block, index));
    }
}

static uint32_t of_highest_priority(const backlog *waiting, uint32_t bearers)
{
    uint32_t best = UINT32_MAX;
    uint32_t equals = 0;
    for (uint32_t left = bearers; left != 0; left &= left - 1) {
        const uint32_t priority = waiting->bearers[__builtin_ctz(left)].priority;
        equals = priority < best ? 0 : equals;
        best = min_u32(priority, best);
        equals |= priority == best ? left & -left : 0;
    }
    return equals;
}

/* Where the UE's own limit allows its bearers less than their part of the block, it is the tokens
 * that they have to share. */
static void fill_equals(filling *block, uint32_t equals)
{
    const uint32_t limited = backlog_under_ue_limit(block->waiting, equals);
    const uint32_t tokens = limited != 0 ? backlog_ue_allowed_bytes(block->waiting) : 0;
    if (limited != 0 && tokens <= block->room * count_bits(limited) / count_bits(equals)) {
        const uint32_t beyond = block->room - tokens;
        block->room = tokens;
        block->room_is_tokens = true;
        share_equally(block, limited);
        block->room_is_tokens = false;
        block->room += beyond;
        equals &= ~limited;
    }
    if (equals != 0) {
        share_equally(block, equals);
    }
}

static void fill_by_priority(filling *block, uint32_t bearers)
{
    for (uint32_t left = bearers & block->waiting->with_data; left != 0 && block->room != 0;) {
        const uint32_t equals =
            left & (left - 1) ? of_highest_priority(block->waiting, left) : left;
        fill_equals(block, equals);
        left &= ~equals;
    }
}

uint32_t multiplex_fill(backlog *waiting, uint32_t bearers, uint32_t room, bool urgent_first,
                        ltecsi_tti now, ltecsi_contents *contents)
{
    filling block = {waiting, contents, now, room, false, false};
    if ((waiting->with_guarantee | waiting->limited) != 0) {
        backlog_accrue(waiting, now);
    }
    uint32_t signalling = bearers & waiting->with_data & SIGNALLING_BEARERS;
    signalling &= signalling != 0 && backlog_whole_bytes(waiting) > room ? ~1U : ~0U;
    for (; signalling != 0; signalling &= signalling - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(signalling);
        take(&block, index, waiting->bearers[index].bytes);
    }
    bearers &= DATA_BEARERS;
    if (urgent_first && (bearers & waiting->with_qos) != 0) {
        block.only_urgent = true;
        fill_by_priority(&block, bearers & (waiting->with_guarantee | waiting->with_budget));
        block.only_urgent = false;
    }
    fill_by_priority(&block, bearers);
    return room - block.room;
}
