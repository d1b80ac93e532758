/* DRX-Config, with the values that its extensions of Releases 11 and 13 add. */
#include "config/check.h"
#include "spec/bits.h"

#include <stdio.h>

enum {
    LONGEST_SHORT_CYCLE_TIMER = 16
};

static const uint16_t ON_DURATIONS[] = {1,   2,   3,   4,   5,   6,    8,    10,
                                        20,  30,  40,  50,  60,  80,   100,  200,
                                        300, 400, 500, 600, 800, 1000, 1200, 1600};
static const uint16_t INACTIVITY_TIMERS[] = {
    0, 1, 2, 3, 4, 5, 6, 8, 10, 20, 30, 40, 50, 60, 80, 100, 200, 300, 500, 750, 1280, 1920, 2560};
static const uint16_t RETRANSMISSION_TIMERS[] = {0,  1,  2,  4,  6,   8,   16,  24, 33,
                                                 40, 64, 80, 96, 112, 128, 160, 320};
static const uint16_t LONG_CYCLES[] = {10,  20,  32,  40,  60,  64,   70,   80,   128,
                                       160, 256, 320, 512, 640, 1024, 1280, 2048, 2560};
static const uint16_t SHORT_CYCLES[] = {2,  4,  5,   8,   10,  16,  20,  32, 40,
                                        64, 80, 128, 160, 256, 320, 512, 640};

static bool check_listed(uint32_t value, const uint16_t *values, size_t count, const char *key,
                         ltecsi_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (values[i] == value) {
            return true;
        }
    }
    char list[160];
    size_t length = 0;
    for (size_t i = 0; i < count && length < sizeof list; i++) {
        length += (size_t)snprintf(list + length, sizeof list - length, "%s%u", i == 0 ? "" : ", ",
                                   values[i]);
    }
    return error_refuse(error, key, "%u is not one of %s (TS 36.331 DRX-Config)", value, list);
}

#define CHECK_LISTED(value, values, key, error)                                                    \
    check_listed(value, values, COUNT_OF(values), key, error)

bool check_drx_cycle(uint32_t cycle, uint32_t start_offset, uint32_t on_duration,
                     const char *const keys[3], ltecsi_error *error)
{
    if (!CHECK_LISTED(cycle, LONG_CYCLES, keys[0], error)) {
        return false;
    }
    if (start_offset >= cycle) {
        return error_refuse(error, keys[1],
                            "the offset %u is not one of 0 to %u (TS 36.331 DRX-Config)",
                            start_offset, cycle - 1);
    }
    return CHECK_LISTED(on_duration, ON_DURATIONS, keys[2], error);
}

static bool check_short_cycle(const ltecsi_drx_config *drx, ltecsi_error *error)
{
    if (drx->short_cycle == 0 && drx->short_cycle_timer == 0) {
        return true;
    }
    if (!CHECK_LISTED(drx->short_cycle, SHORT_CYCLES, "shortDRX.shortDRX-Cycle", error)) {
        return false;
    }
    if (drx->long_cycle % max_u32(drx->short_cycle, 1) != 0) {
        return error_refuse(error, "shortDRX.shortDRX-Cycle",
                            "the long cycle of %u is not a multiple of %u (TS 36.331 "
                            "longDRX-CycleStartOffset)",
                            drx->long_cycle, drx->short_cycle);
    }
    if (drx->short_cycle_timer < 1 || drx->short_cycle_timer > LONGEST_SHORT_CYCLE_TIMER) {
        return error_refuse(error, "shortDRX.drxShortCycleTimer",
                            "%u is not one of 1 to 16 (TS 36.331 DRX-Config)",
                            drx->short_cycle_timer);
    }
    return true;
}

bool check_drx(const ltecsi_ue_config *ue, ltecsi_error *error)
{
    static const char *const keys[] = {"longDRX-CycleStartOffset", "longDRX-CycleStartOffset",
                                       "onDurationTimer"};
    const ltecsi_drx_config *drx = &ue->drx;
    if (!CHECK_SPARE(drx, error)) {
        return error_within(error, "drx-Config");
    }
    if ((drx->long_cycle | drx->start_offset | drx->on_duration_timer | drx->inactivity_timer |
         drx->retransmission_timer | drx->short_cycle | drx->short_cycle_timer) == 0) {
        return true;
    }
    if (ue->ce.mode != LTECSI_CE_OFF) {
        return error_refuse(error, "drx-Config",
                            "the timers of a BL/CE UE follow repetitions that only the host knows: "
                            "leave it out, and set drx_inactive in each uplink subframe");
    }
    const bool valid =
        check_drx_cycle(drx->long_cycle, drx->start_offset, drx->on_duration_timer, keys, error) &&
        CHECK_LISTED(drx->inactivity_timer, INACTIVITY_TIMERS, "drx-InactivityTimer", error) &&
        CHECK_LISTED(drx->retransmission_timer, RETRANSMISSION_TIMERS, "drx-RetransmissionTimer",
                     error) &&
        check_short_cycle(drx, error);
    return valid || error_within(error, "drx-Config");
}
