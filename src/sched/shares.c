#include "sched/shares.h"

#include "simd/fastmath.h"

/*
 * These limits are in whole subframes of the cell. Together they bound the error of a share over
 * any second to little more than one point. A minimum can lag further than an equal share, and so
 * wins in the end; and a slice that is left waiting can lag further than one that had all it asked
 * for.
 */
#define MAX_LEAD 4.0F
#define MAX_IDLE_LAG 4.0F
#define MAX_WAITING_LAG 6.0F
#define MAX_MINIMUM_LAG 9.0F
#define MAX_TOKENS 8.0F
#define MAX_SHARED_TOKENS 2.0F
/* Retransmissions and signalling heed no budget, and may run up this much debt. */
#define MAX_DEBT 50.0F

#define SUBFRAMES_PER_OCTAVE 2.0F
/* So low that the slice bids last, and outbids no one. */
#define GATHERING_STANDING 1e-6F

enum {
    NO_LIMIT = 1 << 16,
    GATHERING_MS = 500
};

static bool minimum_decides(const share_account *account, const slice_terms *terms)
{
    return terms->least > 0 && account->minimum_lag > account->equal_lag;
}

/* Charges what the slice used. Returns its lag if it was served as an equal, and otherwise 0. */
static float close_account(cell_shares *shares, share_account *account, const slice_terms *terms)
{
    const float used = (float)account->used;
    const float own = min_f(used, account->dedicated);
    /* It gets its dedicated PRBs however far ahead it is, so they say nothing about the others. */
    const bool as_an_equal = used > own && !minimum_decides(account, terms);
    account->equal_lag -= used;
    account->minimum_lag -= used;
    account->allowance -= used;
    account->dedicated -= own;
    shares->shared -= used - own;
    account->used = 0;
    return as_an_equal ? account->equal_lag : 0;
}

static float refill(float tokens, float added, float most, float cell_prbs)
{
    return clamp_f(tokens + added, -MAX_DEBT * cell_prbs, most * cell_prbs);
}

/*
 * Every PRB that a slice uses lowers its equal lag. The lags are then shifted so that the lowest
 * among the slices that were served as equals is 0, as in start-time fair queueing. So no slice's
 * demand needs to be known. One that cannot use its part drifts up to the limit on lags, and one
 * that its minimum keeps ahead drifts down to the limit on leads.
 */
void shares_open_subframe(cell_shares *shares, const share_terms *terms, uint32_t offered_prbs,
                          uint32_t waiting)
{
    if (terms->defined == 1) {
        shares->of[0].used = 0;
        shares->shared = 0; /* no debt outlives the slices */
        return;
    }
    const float whole = shares->cell_prbs;
    const float offered = (float)offered_prbs;
    float origin = 0;
    shares->gathering_ms -= shares->gathering_ms != 0;
    for (uint32_t left = terms->defined; left != 0; left &= left - 1) {
        const int slice = __builtin_ctz(left);
        origin = min_f(origin, close_account(shares, &shares->of[slice], &terms->of[slice]));
    }
    for (uint32_t left = terms->defined; left != 0; left &= left - 1) {
        const int slice = __builtin_ctz(left);
        const slice_terms *its = &terms->of[slice];
        share_account *account = &shares->of[slice];
        const float most_lag = waiting >> slice & 1 ? MAX_WAITING_LAG : MAX_IDLE_LAG;
        account->equal_lag =
            clamp_f(account->equal_lag - origin, -MAX_LEAD * whole, most_lag * whole);
        account->minimum_lag = clamp_f(account->minimum_lag + its->least * offered,
                                       -MAX_LEAD * whole, MAX_MINIMUM_LAG * whole);
        account->allowance =
            its->most < 1 ? refill(account->allowance, its->most * offered, MAX_TOKENS, whole) : 0;
        account->dedicated =
            refill(account->dedicated, its->dedicated * offered, MAX_TOKENS, whole);
        account->dedicated = its->dedicated > 0 ? account->dedicated : 0;
    }
    shares->shared = terms->shared < 1
                         ? refill(shares->shared, terms->shared * offered, MAX_SHARED_TOKENS, whole)
                         : 0;
}

void shares_note_lack_of_dcis(cell_shares *shares, const share_terms *terms)
{
    for (uint32_t left = terms->defined; left != 0; left &= left - 1) {
        const int slice = __builtin_ctz(left);
        if (terms->of[slice].most < 1 && shares->of[slice].used != 0) {
            shares->gathering_ms = GATHERING_MS;
        }
    }
}

float shares_standing(const cell_shares *shares, const share_terms *terms, uint32_t slice)
{
    const share_account *account = &shares->of[slice];
    if (shares->gathering_ms != 0 && terms->of[slice].most < 1 &&
        account->allowance < shares->cell_prbs) {
        return GATHERING_STANDING;
    }
    const float lag =
        minimum_decides(account, &terms->of[slice]) ? account->minimum_lag : account->equal_lag;
    return fast_exp2(lag / (SUBFRAMES_PER_OCTAVE * shares->cell_prbs));
}

void shares_budgets(const cell_shares *shares, const share_terms *terms, share_budgets *budgets)
{
    budgets->shared = terms->shared < 1 ? (int32_t)shares->shared : NO_LIMIT;
    for (uint32_t left = terms->defined; left != 0; left &= left - 1) {
        const int slice = __builtin_ctz(left);
        const share_account *account = &shares->of[slice];
        const int32_t dedicated = (int32_t)account->dedicated - account->used;
        budgets->most[slice] =
            terms->of[slice].most < 1 ? (int32_t)account->allowance - account->used : NO_LIMIT;
        budgets->dedicated[slice] = dedicated > 0 ? dedicated : 0;
        budgets->shared += dedicated < 0 ? dedicated : 0;
    }
}
