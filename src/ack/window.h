/* A window: all the assignments that one UE answers in one uplink subframe. */
#ifndef ACK_WINDOW_H
#define ACK_WINDOW_H

#include "config/harq_ack.h"
#include "csi/ue.h"
#include "ltecsi/harq_ack.h"

typedef struct ack_item {
    uint8_t position; /* of its serving cell in the profile */
    uint8_t delay;    /* the subframes from it to the answer */
    uint8_t subframe; /* how many of its cell's subframes in the window come before it */
    uint8_t dai;      /* 1 for its cell's first DCI, without wrapping; 0 if it has no DCI */
    uint8_t blocks;   /* bit b for transport block b */
    uint8_t first_cce, indicator;
    bool swap, from_host;
    uint16_t sps_resource;

    /* The rest is written by ack_layout_describe(). */
    bool missed; /* the layout is for a UE that has not heard its DCI */
    bool proven; /* any answer in the layout shows that the UE has heard it */
    uint16_t answers[LTECSI_MAX_CODEWORDS]; /* by block: its bit, or its j in HARQ-ACK(j) */
} ack_item;

typedef struct ack_cell {
    uint16_t delays; /* its set K, as harq_window_delays() gives it */
    bool has_dai;
} ack_cell;

typedef struct ack_window {
    const csi_ue *ue;
    ltecsi_tti tti;
    uint32_t count;
    ack_cell cells[LTECSI_MAX_SERVING_CELLS];
    ack_item items[LTECSI_MAX_ACK_RESULTS]; /* by position, then by subframe */
} ack_window;

#define FOR_EACH_HEARD(item, window)                                                               \
    for (ack_item * (item) = (window)->items; (item) < (window)->items + (window)->count;          \
         (item)++)                                                                                 \
        if (!(item)->missed)

static inline const ltecsi_cell_config *ack_pcell(const ack_window *window)
{
    return window->ue->profile->serving[0].cell;
}

static inline bool ack_is_tdd(const ack_window *window)
{
    return ack_pcell(window)->duplex == LTECSI_TDD;
}

/* The transport blocks that a serving cell's transmission mode allows. */
static inline uint32_t ack_mode_blocks(const ack_window *window, uint32_t position)
{
    return harq_ack_blocks_of_mode(window->ue->profile->serving[position].transmission_mode);
}

static inline uint32_t ack_item_blocks(const ack_item *item)
{
    return 1U + (item->blocks == 3);
}

/* Gives its blocks the answers from `first` on by codeword, or with a `width` of 1 the same one. A
 * lone block is on codeword 0, whichever it is: TS 36.212 Table 5.3.3.1.5-2. */
static inline void ack_item_map(ack_item *item, uint32_t first, uint32_t width)
{
    const bool apart = width == 2 && item->blocks == 3;
    item->answers[0] = (uint16_t)(first + (apart && item->swap));
    item->answers[1] = (uint16_t)(first + (apart && !item->swap));
}

#endif
