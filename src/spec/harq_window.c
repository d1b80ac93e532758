#include "spec/harq_window.h"

#include "spec/frame.h"

enum {
    TDD_CONFIGURATIONS = 7,
    LONGEST_SET = 9,
    TWO_FRAMES = 2 * LTECSI_SUBFRAMES_PER_FRAME
};

/* Table 10.1.3.1-1, by configuration and uplink subframe. Each set ends with a 0. */
static const uint8_t sets[TDD_CONFIGURATIONS][LTECSI_SUBFRAMES_PER_FRAME][LONGEST_SET + 1] = {
    {[2] = {6}, [4] = {4}, [7] = {6}, [9] = {4}},
    {[2] = {7, 6}, [3] = {4}, [7] = {7, 6}, [8] = {4}},
    {[2] = {8, 7, 4, 6}, [7] = {8, 7, 4, 6}},
    {[2] = {7, 6, 11}, [3] = {6, 5}, [4] = {5, 4}},
    {[2] = {12, 8, 7, 11}, [3] = {6, 5, 4, 7}},
    {[2] = {13, 12, 9, 8, 7, 5, 4, 11, 6}},
    {[2] = {7}, [3] = {7}, [4] = {5}, [7] = {7}, [8] = {7}},
};

uint32_t harq_window_delays(const harq_timing *timing, ltecsi_tti uplink)
{
    const uint32_t answered_in = ltecsi_tti_subframe(uplink);
    uint32_t delays = 0;
    for (uint32_t subframe = 0; subframe < LTECSI_SUBFRAMES_PER_FRAME; subframe++) {
        const uint32_t delay = timing->delay[subframe];
        if (delay != 0 && (subframe + delay) % LTECSI_SUBFRAMES_PER_FRAME == answered_in) {
            delays |= 1U << delay;
        }
    }
    return delays;
}

uint32_t harq_window_pdschs(const ltecsi_cell_config *cell, ltecsi_tti uplink, uint32_t delays)
{
    uint32_t count = 0;
    for (; delays != 0; delays &= delays - 1) {
        count += frame_has_pdsch(cell, uplink + TWO_FRAMES - __builtin_ctz(delays));
    }
    return count;
}

/* With a delay of 0 it gives the size of the set. */
uint32_t harq_window_index(const ltecsi_cell_config *pcell, ltecsi_tti uplink, uint32_t delay)
{
    const uint8_t *set = sets[pcell->subframe_assignment][ltecsi_tti_subframe(uplink)];
    uint32_t index = 0;
    while (set[index] != delay && set[index] != 0) {
        index++;
    }
    return index;
}

/* N_c: about the CCEs of c control symbols. */
static uint32_t cces_below(const ltecsi_cell_config *pcell, uint32_t c)
{
    return c == 0 ? 0 : pcell->n_prbs * (12 * c - 4) / 36;
}

uint32_t harq_window_resource(const ltecsi_cell_config *pcell, ltecsi_tti uplink, uint32_t delay,
                              uint32_t first_cce)
{
    if (pcell->duplex == LTECSI_FDD) {
        return first_cce + pcell->n1_pucch_an;
    }
    const uint32_t size = harq_window_index(pcell, uplink, 0);
    const uint32_t m = harq_window_index(pcell, uplink, delay);
    uint32_t c = 0;
    while (first_cce >= cces_below(pcell, c + 1)) {
        c++;
    }
    return (size - m - 1) * cces_below(pcell, c) + m * cces_below(pcell, c + 1) + first_cce +
           pcell->n1_pucch_an;
}
