/*
 * A UE may report rank 2 on a channel that carries only one layer. Learning that as an offset would
 * take seconds, so a codeword that fails many times in a row is declared dead at once. From then on
 * only rare probes use two layers, and the first ACK of that codeword revives it.
 */
#include "link/tracker.h"

/* A revived codeword is this uncertain, so that its first results place it. */
#define REVIVED_VARIANCE 4.0F

bool tracker_watch_codeword(tracker_state *tracker, uint32_t codeword, bool ack)
{
    uint8_t *failures = &tracker->failures[codeword];
    const link_basis basis = BASIS_FIRST_OF_TWO + codeword;
    const link_basis other = BASIS_SECOND_OF_TWO - codeword;
    const bool dead = *failures >= DEAD_FAILURES;
    if (ack && dead) {
        tracker->basis_db[basis] = max_f(tracker->basis_db[basis], tracker->basis_db[other]);
        tracker->basis_variance[basis] = REVIVED_VARIANCE;
    }
    if (ack) {
        *failures = 0;
    } else if (!dead) {
        /* A NACK counts double while the other codeword gets through. */
        *failures = (uint8_t)(*failures + (tracker->failures[!codeword] == 0 ? 2 : 1));
    }
    return ack || !dead;
}
