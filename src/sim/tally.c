#include "sim/tally.h"

#include <math.h>

void tally_add_downlink(downlink_tally *sum, const downlink_tally *more)
{
    sum->grants += more->grants;
    sum->paired_grants += more->paired_grants;
    sum->prbs += more->prbs;
    sum->layers += more->layers;
    sum->new_blocks += more->new_blocks;
    sum->first_failures += more->first_failures;
    sum->retransmitted_blocks += more->retransmitted_blocks;
    sum->lost_blocks += more->lost_blocks;
    sum->missed_dcis += more->missed_dcis;
    sum->false_acks += more->false_acks;
    sum->false_nacks += more->false_nacks;
    sum->bundled_acks += more->bundled_acks;
    sum->lost_acks += more->lost_acks;
    sum->mcs += more->mcs;
    sum->delivered_bytes += more->delivered_bytes;
}

void tally_add_csi(csi_tally *sum, const csi_tally *more)
{
    sum->accepted += more->accepted;
    sum->aperiodic += more->aperiodic;
    sum->dropped += more->dropped;
    sum->lost += more->lost;
    sum->refused += more->refused;
    sum->missed_requests += more->missed_requests;
    for (uint32_t reason = 0; reason < TALLY_DROP_REASONS; reason++) {
        sum->dropped_for[reason] += more->dropped_for[reason];
    }
}

double tally_ratio(uint64_t part, uint64_t whole)
{
    return whole ? (double)part / (double)whole : NAN;
}
