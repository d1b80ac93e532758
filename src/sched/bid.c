#include "sched/bid.h"

#include "spec/bits.h"

/* Of two runs that gain the same, as when both hold the whole buffer, the shorter wins. */
#define LONGER_RUN_FACTOR 0.999F

enum {
    FEW_RBGS = 4
};

static basket with_rbg(basket sum, const rbg_prices *prices, const bidder *buyer, uint32_t rbg)
{
    const float capacity = buyer->bits[rbg] * prices->prbs[rbg];
    const float worth = buyer->worth[rbg] * prices->prbs[rbg];
    const float missing = buyer->need - sum.capacity;
    sum.rbgs |= 1U << rbg;
    sum.capacity += capacity;
    sum.worth += worth;
    sum.paid_for +=
        missing >= capacity || buyer->pays_for_padding ? worth : worth * (missing / capacity);
    sum.cost += prices->price[rbg] * prices->prbs[rbg];
    return sum;
}

static float gain_of(const basket *sum)
{
    return sum->paid_for - sum->cost;
}

static bid bid_of(const basket *sum, const bidder *buyer)
{
    if (sum->rbgs == 0) {
        return (bid){0};
    }
    return (bid){sum->rbgs, gain_of(sum), sum->paid_for / sum->worth, sum->capacity >= buyer->need};
}

/* For a UE that needs most of the RBGs, it is quicker to find those that it does not. */
static basket without_surplus(const sched_kernels *simd, basket sum, const rbg_prices *prices,
                              const bidder *buyer)
{
    for (;;) {
        const uint32_t rbg = simd->best_rbg(buyer->advantage, sum.rbgs, -1);
        const float capacity = buyer->bits[rbg] * prices->prbs[rbg];
        const float worth = buyer->worth[rbg] * prices->prbs[rbg];
        const float unused = buyer->pays_for_padding ? 0 : (sum.capacity - buyer->need) / capacity;
        if (sum.capacity - capacity < buyer->need) {
            sum.paid_for = sum.worth - worth * unused;
            return sum;
        }
        sum.rbgs &= ~(1U << rbg);
        sum.capacity -= capacity;
        sum.worth -= worth;
        sum.cost -= prices->price[rbg] * prices->prbs[rbg];
    }
}

bid bid_for_any(const sched_kernels *simd, const rbg_prices *prices, const bidder *buyer,
                basket all)
{
    if (all.capacity <= buyer->need) {
        return bid_of(&all, buyer);
    }

    uint32_t cheap = all.rbgs;
    basket some = {0};
    if (count_bits(cheap) > FEW_RBGS && 2 * buyer->need > all.capacity) {
        some = without_surplus(simd, all, prices, buyer);
        return bid_of(&some, buyer);
    }
    while (cheap != 0 && some.capacity < buyer->need) {
        const uint32_t rbg = simd->best_rbg(buyer->advantage, cheap, 1);
        const basket more = with_rbg(some, prices, buyer, rbg);
        if (prices->price[rbg] > 0 && gain_of(&more) <= gain_of(&some)) {
            break;
        }
        some = more;
        cheap &= ~(1U << rbg);
    }
    return bid_of(&some, buyer);
}

bid bid_for_run(const rbg_prices *prices, const bidder *buyer)
{
    basket best = {0};
    float best_score = 0;
    for (uint32_t starts = buyer->allowed; starts != 0; starts &= starts - 1) {
        basket run = {0};
        float factor = 1;
        for (uint32_t rbg = (uint32_t)__builtin_ctz(starts);
             buyer->allowed >> rbg & 1 && run.capacity < buyer->need; rbg++) {
            run = with_rbg(run, prices, buyer, rbg);
            if (gain_of(&run) <= 0) {
                break;
            }
            if (gain_of(&run) * factor > best_score) {
                best = run;
                best_score = gain_of(&run) * factor;
            }
            factor *= LONGER_RUN_FACTOR;
        }
    }
    return bid_of(&best, buyer);
}
