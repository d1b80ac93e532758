#include "csi/drx_timers.h"

#include "spec/bits.h"
#include "spec/frame.h"

enum {
    ALL_SUBFRAMES = (1 << LTECSI_SUBFRAMES_PER_FRAME) - 1
};

/* The subframes from `from` up to, but not including, `until`. */
typedef struct span {
    ltecsi_tti from, until;
} span;

static ltecsi_tti later(ltecsi_tti a, ltecsi_tti b)
{
    return a > b ? a : b;
}

uint16_t drx_pdcch_subframes(const ltecsi_cell_config *cell)
{
    uint32_t subframes = 0;
    for (uint32_t subframe = 0; subframe < LTECSI_SUBFRAMES_PER_FRAME; subframe++) {
        subframes |= (uint32_t)frame_has_downlink(cell, subframe) << subframe;
    }
    return (uint16_t)subframes;
}

drx_rules drx_rules_of(const ue_profile *profile)
{
    drx_rules rules = {.config = *profile_drx(profile)};
    for (uint32_t position = 0; position < profile->n_serving; position++) {
        rules.pdcch_subframes |= drx_pdcch_subframes(profile->serving[position].cell);
    }
    return rules;
}

ltecsi_tti drx_timer_end(const drx_rules *rules, ltecsi_tti first, uint32_t length)
{
    const uint32_t pattern = rules->pdcch_subframes;
    if (pattern == ALL_SUBFRAMES || length == 0) {
        return first + length;
    }
    const uint32_t per_frame = count_bits(pattern);
    const uint32_t two_frames = pattern | pattern << LTECSI_SUBFRAMES_PER_FRAME;
    const uint32_t last =
        nth_member(two_frames >> first % LTECSI_SUBFRAMES_PER_FRAME, (length - 1) % per_frame);
    const ltecsi_tti whole_frames = (length - 1) / per_frame;
    return first + whole_frames * LTECSI_SUBFRAMES_PER_FRAME + __builtin_ctz(last) + 1;
}

/* The last subframe up to `tti` in which a cycle of this length begins, which may be negative. The
 * formula counts from SFN 0, so cycles of 60 and 70 subframes are irregular where the SFN wraps. */
static ltecsi_tti last_start(const drx_rules *rules, uint32_t cycle, ltecsi_tti tti)
{
    const uint32_t offset = rules->config.start_offset % cycle;
    const uint32_t since_wrap = (uint32_t)(tti % LTECSI_SUBFRAMES_PER_CYCLE);
    if (since_wrap >= offset) {
        return tti - (since_wrap - offset) % cycle;
    }
    return tti - since_wrap - 1 - (LTECSI_SUBFRAMES_PER_CYCLE - 1 - offset) % cycle;
}

static ltecsi_tti next_start(const drx_rules *rules, uint32_t cycle, ltecsi_tti tti)
{
    const uint32_t offset = rules->config.start_offset % cycle;
    const uint32_t since_wrap = (uint32_t)(tti % LTECSI_SUBFRAMES_PER_CYCLE);
    uint32_t start = offset;
    if (since_wrap >= offset) {
        start = since_wrap + cycle - (since_wrap - offset) % cycle;
        start = start < LTECSI_SUBFRAMES_PER_CYCLE ? start : LTECSI_SUBFRAMES_PER_CYCLE + offset;
    }
    return tti - since_wrap + start;
}

bool drx_in_long_on_duration(const drx_rules *rules, ltecsi_tti tti)
{
    return tti < drx_timers_on_duration_end(&(drx_timers){0}, rules, tti);
}

bool drx_in_any_on_duration(const drx_rules *rules, ltecsi_tti tti)
{
    return tti < drx_timers_on_duration_end(&(drx_timers){.short_until = INT64_MAX}, rules, tti);
}

static span short_cycles_from(const drx_rules *rules, ltecsi_tti first)
{
    return (span){first,
                  first + (ltecsi_tti)rules->config.short_cycle * rules->config.short_cycle_timer};
}

/* The UE uses the short cycle in two spans: the one on record, and the one that begins when the
 * inactivity timer expires. Either may be empty. */
static void short_spans(const drx_timers *timers, const drx_rules *rules, span spans[2])
{
    spans[0] = (span){timers->short_from, timers->short_until};
    spans[1] = timers->inactivity_end != 0 ? short_cycles_from(rules, timers->inactivity_end)
                                           : (span){0, 0};
}

/* Every long cycle begins with a short one, so the long ones begin whichever cycle is in use. */
ltecsi_tti drx_timers_on_duration_end(const drx_timers *timers, const drx_rules *rules,
                                      ltecsi_tti tti)
{
    ltecsi_tti start = last_start(rules, rules->config.long_cycle, tti);
    if (rules->config.short_cycle != 0) {
        span spans[2];
        short_spans(timers, rules, spans);
        for (size_t i = 0; i < COUNT_OF(spans); i++) {
            const ltecsi_tti last = tti < spans[i].until ? tti : spans[i].until - 1;
            if (last >= spans[i].from && last > start) {
                const ltecsi_tti found = last_start(rules, rules->config.short_cycle, last);
                start = found >= spans[i].from ? later(start, found) : start;
            }
        }
    }
    if (start < timers->cycles_from) {
        return timers->on_duration_end;
    }
    return later(timers->on_duration_end,
                 drx_timer_end(rules, start, rules->config.on_duration_timer));
}

ltecsi_tti drx_timers_next_cycle(const drx_timers *timers, const drx_rules *rules, ltecsi_tti tti)
{
    ltecsi_tti start = next_start(rules, rules->config.long_cycle, tti);
    if (rules->config.short_cycle != 0) {
        span spans[2];
        short_spans(timers, rules, spans);
        for (size_t i = 0; i < COUNT_OF(spans); i++) {
            const ltecsi_tti found =
                next_start(rules, rules->config.short_cycle, later(tti, spans[i].from - 1));
            start = found < spans[i].until && found < start ? found : start;
        }
    }
    return start;
}

void drx_timers_restart_inactivity(drx_timers *timers, const drx_rules *rules, ltecsi_tti tti)
{
    const bool has_expired = timers->inactivity_end != 0 && timers->inactivity_end <= tti;
    if (has_expired && rules->config.short_cycle != 0) {
        const span cycles = short_cycles_from(rules, timers->inactivity_end);
        timers->on_duration_end = drx_timers_on_duration_end(timers, rules, tti);
        timers->short_from = cycles.from;
        timers->short_until = cycles.until;
    }
    timers->inactivity_end = drx_timer_end(rules, tti + 1, rules->config.inactivity_timer);
}

/* The UE finds the command only when it has decoded the PDSCH, so the command also stops the timers
 * that began in its own subframe. */
void drx_timers_command(drx_timers *timers, const drx_rules *rules, ltecsi_tti tti, bool long_cycle)
{
    const span cycles = long_cycle ? (span){0, 0} : short_cycles_from(rules, tti);
    timers->inactivity_end = 0;
    timers->on_duration_end = 0;
    timers->cycles_from = tti + 1;
    timers->short_from = cycles.from;
    timers->short_until = cycles.until;
}
