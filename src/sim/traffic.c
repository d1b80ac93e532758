#include "sim/traffic.h"

#include "sim/random.h"

#include <math.h>
#include <stdlib.h>

struct traffic_packet {
    ltecsi_tti arrived;
    uint32_t unsettled_bytes;
    bool damaged;
};

static double next_gap_ms(traffic *bearer)
{
    const double mean = 8.0 * bearer->flow.packet_bytes / bearer->flow.rate_kbps;
    return bearer->flow.model == SIM_BURSTS ? -mean * log(random_uniform(&bearer->random)) : mean;
}

void traffic_init(traffic *bearer, const sim_flow *flow, uint64_t seed)
{
    *bearer = (traffic){.flow = *flow, .random = seed, .next_arrival_ms = INFINITY};
    if (flow->model == SIM_BURSTS) {
        bearer->next_arrival_ms = next_gap_ms(bearer);
    } else if (flow->model == SIM_CONSTANT_RATE) {
        bearer->next_arrival_ms = next_gap_ms(bearer) * random_uniform(&bearer->random);
    }
}

void traffic_release(traffic *bearer)
{
    free(bearer->packets);
    bearer->packets = NULL;
}

/* All packets have one size, so packet n starts at byte n * packet_bytes. */
static traffic_packet *packet_at(const traffic *bearer, uint64_t number)
{
    return &bearer->packets[number & (bearer->capacity - 1)];
}

static bool grow(traffic *bearer)
{
    const uint64_t capacity = bearer->capacity ? 2 * bearer->capacity : 16;
    traffic_packet *packets = calloc(capacity, sizeof *packets);
    if (!packets) {
        return false;
    }
    for (uint64_t number = bearer->oldest; number < bearer->end; number++) {
        packets[number & (capacity - 1)] = *packet_at(bearer, number);
    }
    free(bearer->packets);
    bearer->packets = packets;
    bearer->capacity = capacity;
    return true;
}

bool traffic_arrive(traffic *bearer, ltecsi_tti tti)
{
    const uint32_t size = bearer->flow.packet_bytes;
    while (traffic_is_due(bearer, tti)) {
        bearer->next_arrival_ms += next_gap_ms(bearer);
        bearer->counters.offered_bytes += size;
        const uint64_t queued = bearer->end - bearer->oldest;
        if (queued == TRAFFIC_MAX_PACKETS || (queued + 1) * size > TRAFFIC_MAX_BYTES) {
            bearer->counters.lost_packets++;
            continue;
        }
        if (queued == bearer->capacity && !grow(bearer)) {
            return false;
        }
        *packet_at(bearer, bearer->end++) = (traffic_packet){tti, size, false};
        bearer->arrived_bytes += size;
    }
    return true;
}

uint32_t traffic_waiting(const traffic *bearer, ltecsi_tti *oldest)
{
    *oldest = LTECSI_NEVER;
    if (bearer->flow.model == SIM_FULL_BUFFER) {
        return LTECSI_FULL_BUFFER;
    }
    if (bearer->taken_bytes < bearer->arrived_bytes) {
        *oldest = packet_at(bearer, bearer->taken_bytes / bearer->flow.packet_bytes)->arrived;
    }
    return (uint32_t)(bearer->arrived_bytes - bearer->taken_bytes);
}

traffic_range traffic_take(traffic *bearer, uint32_t bytes)
{
    if (bearer->flow.model == SIM_FULL_BUFFER) {
        bearer->arrived_bytes += bytes;
    }
    const uint64_t waiting = bearer->arrived_bytes - bearer->taken_bytes;
    const traffic_range range = {bearer->taken_bytes, bytes < waiting ? bytes : (uint32_t)waiting};
    bearer->taken_bytes += range.bytes;
    return range;
}

/* It runs from the start of the subframe of arrival to the end of `tti`. */
static uint64_t delay_ms(const traffic_packet *packet, ltecsi_tti tti)
{
    return (uint64_t)(tti + 1 - packet->arrived);
}

static bool is_late(const traffic *bearer, uint64_t delay)
{
    return bearer->flow.qos.delay_budget_ms != 0 && delay > bearer->flow.qos.delay_budget_ms;
}

static void count_packet(traffic *bearer, const traffic_packet *packet, ltecsi_tti tti)
{
    traffic_counters *counters = &bearer->counters;
    if (packet->damaged) {
        counters->lost_packets++;
        return;
    }
    const uint64_t delay = delay_ms(packet, tti);
    counters->delivered_packets++;
    counters->late_packets += is_late(bearer, delay);
    counters->total_delay_ms += delay;
    counters->max_delay_ms = delay > counters->max_delay_ms ? delay : counters->max_delay_ms;
    counters->delays[delay < TRAFFIC_DELAY_BINS ? delay : TRAFFIC_DELAY_BINS - 1]++;
}

void traffic_settle(traffic *bearer, traffic_range range, bool delivered, ltecsi_tti tti)
{
    bearer->counters.delivered_bytes += delivered ? range.bytes : 0;
    if (bearer->flow.model == SIM_FULL_BUFFER) {
        return;
    }
    const uint32_t size = bearer->flow.packet_bytes;
    while (range.bytes > 0) {
        traffic_packet *packet = packet_at(bearer, range.first / size);
        const uint32_t rest_of_packet = size - (uint32_t)(range.first % size);
        const uint32_t bytes = range.bytes < rest_of_packet ? range.bytes : rest_of_packet;
        packet->damaged |= !delivered;
        packet->unsettled_bytes -= bytes;
        if (packet->unsettled_bytes == 0) {
            count_packet(bearer, packet, tti);
        }
        range.first += bytes;
        range.bytes -= bytes;
    }
    while (bearer->oldest < bearer->end &&
           packet_at(bearer, bearer->oldest)->unsettled_bytes == 0) {
        bearer->oldest++;
    }
}

double traffic_delay_quantile(const traffic_counters *counters, double share)
{
    if (counters->delivered_packets == 0) {
        return NAN;
    }
    uint64_t packets = 0;
    for (uint32_t delay = 0; delay < TRAFFIC_DELAY_BINS - 1; delay++) {
        packets += counters->delays[delay];
        if ((double)packets >= share * (double)counters->delivered_packets) {
            return delay;
        }
    }
    return (double)counters->max_delay_ms;
}

double traffic_missed_share(const traffic *bearer, ltecsi_tti now)
{
    uint64_t overdue = 0;
    for (uint64_t number = bearer->oldest; number < bearer->end; number++) {
        const traffic_packet *packet = packet_at(bearer, number);
        overdue += packet->unsettled_bytes > 0 && is_late(bearer, delay_ms(packet, now));
    }
    const traffic_counters *counters = &bearer->counters;
    const uint64_t known = counters->delivered_packets + counters->lost_packets + overdue;
    const uint64_t missed = counters->late_packets + counters->lost_packets + overdue;
    return known ? (double)missed / (double)known : NAN;
}
