/*
 * A seeded host for tests of service. It plays up to 4096 UEs with their reports, traffic, DRX and
 * HARQ results, and shows every run to the service checker.
 */
#ifndef TEST_SERVICE_CROWD_H
#define TEST_SERVICE_CROWD_H

#include "ltecsi/ltecsi.h"
#include "service/checker.h"
#include "support/suite.h"

enum {
    CROWD_MAX_UES = 4200,
    CROWD_MAX_CELLS = 2,
    CROWD_REPORT_PERIOD = 40,
    CROWD_HORIZON = 16, /* subframes: more than any HARQ result takes */
    CROWD_BEARER = LTECSI_FIRST_DATA_BEARER
};

#define crowd_ok(call) crowd_require(call, #call)

typedef enum crowd_channel {
    CROWD_STEADY = 0, /* every report has the UE's CQI */
    CROWD_FADING,     /* each report is up to 3 above or below it */
    CROWD_SELECTIVE   /* each is up to 1 off, and each of its subbands -1 to +2 more */
} crowd_channel;

typedef enum crowd_answer {
    CROWD_ANSWERS = 0,
    CROWD_DTX,   /* the host reports DTX for every grant */
    CROWD_SILENT /* the host reports nothing */
} crowd_answer;

/* What a UE is like. With only `cqi` set it is in TM1, has no data, and acknowledges everything. */
typedef struct crowd_traits {
    uint16_t rnti; /* default: one that says nothing of the order of arrival */
    uint8_t cqi;
    uint8_t transmission_mode;
    uint8_t category;
    bool aggregated;           /* cell 1 is its active SCell */
    uint8_t format3_resources; /* how many of the same four it has for its HARQ-ACK */
    bool downloads;            /* CROWD_BEARER is always full */
    crowd_channel channel;
    crowd_answer answer;
    uint8_t loss_percent;
    uint32_t barred_rbgs; /* on cell 0 */
    ltecsi_measurement_gaps gaps;
    struct {
        uint16_t bytes, period,
            offset; /* on CROWD_BEARER, in the TTIs that are offset mod period */
    } packets;
    struct {
        uint16_t cycle, on_duration, offset; /* an on-duration starts at offset mod cycle */
    } drx;
} crowd_traits;

/* What a UE has had since crowd_clear_tallies(). */
typedef struct crowd_tally {
    uint64_t grants, prbs; /* with retransmissions */
    uint64_t bytes, bearer_bytes[LTECSI_MAX_BEARERS];
    ltecsi_tti longest_wait; /* in ms with data, until a grant of new data */
} crowd_tally;

typedef struct crowd_ue {
    crowd_traits is;
    ltecsi_tti next_report, next_packet, next_sleep;
    ltecsi_tti waiting_since; /* LTECSI_NEVER while it has no data */
    uint32_t waiting[LTECSI_MAX_BEARERS];
    crowd_tally had;
} crowd_ue;

typedef struct crowd {
    ltecsi_enb *enb;
    service_checker *check;
    uint64_t random;
    uint64_t channel_random; /* apart, so that the reports do not depend on the grants */
    ltecsi_tti tti;          /* the next to be run */
    uint32_t n_cells;
    ltecsi_cell_config cells[CROWD_MAX_CELLS];
    ltecsi_subframe subframe; /* what every run reserves */
    uint32_t refusal_percent; /* of grants; after a refusal the subframe is run again */
    void (*spoil)(ltecsi_schedule *schedule); /* changes each schedule before anyone sees it */
    ltecsi_schedule schedule;                 /* of the last run */
    uint32_t n_ues;
    crowd_ue ues[CROWD_MAX_UES];
    crowd_ue *by_rnti[UINT16_MAX + 1];
    struct crowd_uplink {
        uint32_t count;
        struct crowd_result {
            uint16_t rnti;
            uint8_t cell;
            ltecsi_tti sent;
            ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
        } results[CROWD_HORIZON * CROWD_MAX_CELLS * LTECSI_MAX_GRANTS];
    } uplinks[CROWD_HORIZON];
} crowd;

void crowd_require(ltecsi_status status, const char *call);

/* The link adapter is the plain CQI table, so that a UE's rate follows its reports alone. */
crowd *crowd_open_cells(const ltecsi_cell_config *cells, uint32_t n_cells,
                        ltecsi_sched_options options);

/* One FDD cell with one antenna port. */
crowd *crowd_open(uint32_t n_prbs, ltecsi_sched_options options);

/* Fails the test if the service checker has found a fault. */
void crowd_close(crowd *host);
void crowd_discard(crowd *host);

/* These return the first UE that they add. */
crowd_ue *crowd_add(crowd *host, crowd_traits traits);
crowd_ue *crowd_add_many(crowd *host, uint32_t count, crowd_traits traits);

/* Each makes the library call of the like name, and tells the checker. */
void crowd_set_buffer(crowd *host, crowd_ue *ue, uint32_t bearer, uint32_t bytes);
void crowd_set_qos(crowd *host, const crowd_ue *ue, uint32_t bearer, ltecsi_bearer_qos qos);
void crowd_sleep(crowd *host, const crowd_ue *ue, ltecsi_tti from, ltecsi_tti until);
void crowd_reconfigure(crowd *host, const crowd_ue *ue); /* to the same configuration */
void crowd_confirm(crowd *host, const crowd_ue *ue);

/* Submits the UE's next report. */
void crowd_report(crowd *host, crowd_ue *ue);

void crowd_run(crowd *host, uint32_t ttis);

void crowd_clear_tallies(crowd *host);

/* The sums over `count` UEs, and the longest of their waits, counting those that have not ended. */
crowd_tally crowd_total(const crowd *host, const crowd_ue *first, uint32_t count);

#endif
