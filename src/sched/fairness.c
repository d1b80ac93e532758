#include "sched/fairness.h"

#include "simd/fastmath.h"
#include "spec/bits.h"

#include <math.h>

enum {
    WINDOW_MS_PER_UE = 100,
    SHORTEST_WINDOW_MS = 200,
    LONGEST_WINDOW_MS = 1000
};

/* An average that has fallen by this factor is forgotten. */
#define LEAST_DECAY 1e-30

#define NEWCOMER_MS 500.0F
#define USUAL_NEWCOMERS_MS 10000.0F
/* A crowd is more than one newcomer, and this many standard deviations more than is usual. */
#define CROWD_NEWCOMERS 1.5F
#define CROWD_DEVIATIONS 3.0F
/* A restart leaves each UE this many subframes of its history, which keeps their order. */
#define RESTARTED_HEAD_START 0.4F

void fairness_init(fairness_clock *clock)
{
    *clock = (fairness_clock){.decay = 1, .window_ms = SHORTEST_WINDOW_MS};
}

/* What is left of a value that loses 1 / window_ms of itself in each subframe. */
static double left_after(ltecsi_tti elapsed, float window_ms)
{
    double left = 1;
    for (double step = 1 - 1 / (double)window_ms; elapsed != 0 && left > LEAST_DECAY;
         elapsed /= 2) {
        left *= elapsed % 2 != 0 ? step : 1;
        step *= step;
    }
    return left > LEAST_DECAY ? left : LEAST_DECAY;
}

/* A longer window lets each UE wait for its better moments. A newcomer's head start is the window
 * over the number of UEs, so that is held fixed. */
static uint32_t usual_window_ms(uint32_t candidates)
{
    return min_u32(max_u32(WINDOW_MS_PER_UE * candidates, SHORTEST_WINDOW_MS), LONGEST_WINDOW_MS);
}

static bool crowd_is_arriving(const fairness_clock *clock)
{
    return clock->newcomers > CROWD_NEWCOMERS + clock->usual_newcomers +
                                  CROWD_DEVIATIONS * sqrtf(clock->usual_newcomers);
}

/* A newcomer has the cell until its average has caught up with the others': its head start. Those
 * of a crowd would add up to seconds. Returns the factor on all averages that brings their sum
 * under half of one turn of all UEs. */
static float restart_factor(const fairness_clock *clock, uint32_t backlogged)
{
    const float allowed = RESTARTED_HEAD_START * max_f((float)backlogged / clock->newcomers, 1);
    return clock->head_start > allowed ? allowed / clock->head_start : 1;
}

static void count_newcomers(fairness_clock *clock, ltecsi_tti elapsed)
{
    const float kept = (float)left_after(elapsed, USUAL_NEWCOMERS_MS);
    const float newcomers = clock->newcomers * (float)left_after(elapsed, NEWCOMER_MS);
    const float usual = kept * clock->usual_newcomers + (1 - kept) * newcomers;
    /* Left to decay for ever, they would become denormal numbers, which are slow. */
    clock->newcomers = newcomers > 1e-3F ? newcomers : 0;
    clock->usual_newcomers = usual > 1e-6F ? usual : 0;
}

float fairness_advance(fairness_clock *clock, ltecsi_tti elapsed, const fairness_load *load)
{
    const float window_ms = (float)(load->fixed_window_ms != 0 ? load->fixed_window_ms
                                                               : usual_window_ms(load->candidates));
    /* Under a longer window, the same average stands for more grants. */
    clock->head_start *= window_ms / clock->window_ms;
    clock->window_ms = window_ms;
    double factor = left_after(elapsed, clock->window_ms);
    if (clock->newcomers != 0 || clock->usual_newcomers != 0) {
        factor *= load->may_restart && crowd_is_arriving(clock)
                      ? restart_factor(clock, load->backlogged)
                      : 1;
        count_newcomers(clock, elapsed);
    }
    clock->decay *= factor;
    clock->head_start = max_f(clock->head_start * (float)factor, 1e-6F);
    return (float)factor;
}

static float history_of(const fairness_clock *clock, float average_bits, float subframe_bits)
{
    return average_bits * clock->window_ms / subframe_bits;
}

/* A UE that comes back from a gap or a short sleep has its history still, and is no newcomer. Nor
 * is anyone in a cell that has no history yet. */
bool fairness_note_arrival(fairness_clock *clock, float average_bits, float subframe_bits)
{
    const bool is_new = clock->head_start > RESTARTED_HEAD_START / 2 &&
                        history_of(clock, average_bits, subframe_bits) < clock->head_start / 4;
    clock->newcomers += is_new ? 1 : 0;
    return is_new;
}

/* One that is done before it has used its head start has kept nobody waiting for long, so the
 * bursts of a web page do not add up to a crowd. */
void fairness_note_departure(fairness_clock *clock, float average_bits, float subframe_bits)
{
    if (history_of(clock, average_bits, subframe_bits) < clock->head_start / 2) {
        clock->newcomers = max_f(clock->newcomers - 1, 0);
    }
}
