/* The rules on how long a UE waits, and on how a block is shared among its bearers. */
#include "service/checker_state.h"

enum {
    /* A MAC subheader, an RLC AM header and one byte of data: TS 36.321 6.1.2, TS 36.322 6.2.1.4.
     */
    SMALLEST_PDU_BYTES = 4,
    /* Equal bearers may take turns by blocks or by bytes, so a turn must be overdue by both. */
    MOST_PASSED_BLOCKS = 32,
    MOST_PASSED_BYTES = 1 << 16,
    /* Asking for each waiting UE's CQI in every subframe would take most of a test's time. */
    SUBFRAMES_PER_CQI_LOOK = 16
};

/* Bearer 0 has no RLC header, and the last bytes of a buffer are the host's own figure. */
static void watch_sizes(const service_run *run, const service_ue *ue, uint32_t tbs_bits,
                        const ltecsi_contents *contents)
{
    for (uint32_t bearer = 1; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const uint32_t bytes = contents->bearer_bytes[bearer];
        const bool cut = bytes < SMALLEST_PDU_BYTES && bytes < ue->bearers[bearer].bytes;
        if (bytes != 0 && (cut || tbs_bits < 8 * SMALLEST_PDU_BYTES)) {
            service_report(run, SERVICE_TINY_SHARE,
                           "bearer %u of RNTI %u gets %u of its %u bytes in a block of %u bits",
                           bearer, ue->rnti, bytes, ue->bearers[bearer].bytes, tbs_bits);
        }
    }
}

/* What the block gives to data bearers that have no better claim than this one. */
static uint32_t bytes_of_equals(const service_ue *ue, uint32_t bearer,
                                const ltecsi_contents *contents)
{
    uint32_t bytes = 0;
    for (uint32_t other = LTECSI_FIRST_DATA_BEARER; other < LTECSI_MAX_BEARERS; other++) {
        const ltecsi_bearer_qos *qos = &ue->bearers[other].qos;
        if (qos->priority == ue->bearers[bearer].qos.priority && qos->guaranteed_kbps == 0 &&
            qos->delay_budget_ms == 0 &&
            service_slice_of(ue, other) == service_slice_of(ue, bearer)) {
            bytes += contents->bearer_bytes[other];
        }
    }
    return bytes;
}

void service_watch_block(const service_run *run, service_ue *ue, uint32_t tbs_bits,
                         const ltecsi_contents *contents)
{
    watch_sizes(run, ue, tbs_bits, contents);
    for (uint32_t left = service_owed_bearers(run, ue) & ~SERVICE_SIGNALLING; left;
         left &= left - 1) {
        const uint32_t bearer = __builtin_ctz(left);
        service_bearer *queue = &ue->bearers[bearer];
        const uint32_t passed = bytes_of_equals(ue, bearer, contents);
        queue->passed_blocks += passed != 0;
        queue->passed_bytes += passed;
        const bool overdue = contents->bearer_bytes[bearer] == 0 &&
                             queue->passed_blocks > MOST_PASSED_BLOCKS &&
                             queue->passed_bytes > MOST_PASSED_BYTES;
        if (overdue) {
            service_report(run, SERVICE_UNEQUAL_BEARER,
                           "bearer %u of RNTI %u has had nothing of %u blocks that gave its equals "
                           "%u bytes",
                           bearer, ue->rnti, queue->passed_blocks, queue->passed_bytes);
        }
        if (overdue || contents->bearer_bytes[bearer] != 0) {
            queue->passed_blocks = queue->passed_bytes = 0;
        }
    }
}

void service_watch_waits(const service_run *run)
{
    const service_checker *check = run->check;
    for (uint32_t i = 0; check->wait_limit != 0 && i < check->n_ues; i++) {
        service_ue *ue = check->list[i];
        const service_carrier *pcell = ue->profile->carriers;
        const uint32_t owed = service_owed_bearers(run, ue);
        if (owed == 0 || pcell->cell != run->subframe->cell ||
            pcell->offered == run->subframe->tti || !service_listens(run, ue, pcell)) {
            continue;
        }
        const bool overdue = ++ue->waited == check->wait_limit + 1;
        if ((overdue || ue->waited % SUBFRAMES_PER_CQI_LOOK == 0) &&
            service_bearers_in_range(run, ue, owed) == 0) {
            ue->waited = 0;
        } else if (overdue) {
            service_report(run, SERVICE_LONG_WAIT,
                           "RNTI %u, one of %u, has listened in vain for over %u subframes",
                           ue->rnti, check->n_ues, check->wait_limit);
        }
    }
}
