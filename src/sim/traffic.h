/*
 * The traffic of one bearer, and what becomes of each packet. Bytes are numbered from 0 as they
 * arrive, so a transport block holds one range of each bearer. As under RLC in unacknowledged mode,
 * what HARQ gives up is lost.
 */
#ifndef SIM_TRAFFIC_H
#define SIM_TRAFFIC_H

#include "scenario/sim_options.h"

enum {
    TRAFFIC_DELAY_BINS = 1000, /* of 1 ms; the last also holds all longer delays */
    /* A packet that would take the queue past either limit is lost. */
    TRAFFIC_MAX_PACKETS = 1 << 16,
    TRAFFIC_MAX_BYTES = 1 << 30
};

typedef struct traffic_range {
    uint64_t first;
    uint32_t bytes;
} traffic_range;

typedef struct traffic_counters {
    uint64_t offered_bytes, delivered_bytes;
    uint64_t delivered_packets, lost_packets;
    uint64_t late_packets; /* of those delivered */
    uint64_t total_delay_ms, max_delay_ms;
    uint32_t delays[TRAFFIC_DELAY_BINS];
} traffic_counters;

typedef struct traffic_packet traffic_packet;

typedef struct traffic {
    sim_flow flow;
    uint64_t random;
    double next_arrival_ms;
    uint64_t arrived_bytes, taken_bytes;
    /* A ring of the packets numbered from `oldest` to before `end`. */
    traffic_packet *packets;
    uint64_t capacity, oldest, end;
    traffic_counters counters;
} traffic;

void traffic_init(traffic *bearer, const sim_flow *flow, uint64_t seed);
void traffic_release(traffic *bearer);

static inline bool traffic_is_due(const traffic *bearer, ltecsi_tti tti)
{
    return bearer->next_arrival_ms < (double)(tti + 1);
}

/* Adds the packets of this subframe. False if memory runs out. */
bool traffic_arrive(traffic *bearer, ltecsi_tti tti);

/* What ltecsi_sched_set_buffer() asks for: the bytes not yet taken, and when the first one came. */
uint32_t traffic_waiting(const traffic *bearer, ltecsi_tti *oldest);

/* Takes the next bytes for a transport block; fewer, if fewer are waiting. */
traffic_range traffic_take(traffic *bearer, uint32_t bytes);

/* The block that held `range` was decoded in subframe `tti`, or was given up. */
void traffic_settle(traffic *bearer, traffic_range range, bool delivered, ltecsi_tti tti);

/* The delay that this share of the delivered packets kept to, or NAN if there are none. */
double traffic_delay_quantile(const traffic_counters *counters, double share);

/* The share of packets that were lost or late, with those that still wait at `now` and are already
 * late. NAN if no packet's fate is known. */
double traffic_missed_share(const traffic *bearer, ltecsi_tti now);

#endif
