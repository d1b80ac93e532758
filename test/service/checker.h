/*
 * The service checker. The grant checker asks whether each grant is legal; this one asks whether a
 * UE was denied a grant that it should have had.
 *
 * It shares no code with the scheduler, and keeps its own account of buffers, HARQ processes and
 * who listens. It asks the eNB only what link adaptation believes, how many blocks it dropped, and
 * whether a UE with a DRX-Config is in Active Time.
 * Where it cannot know what the scheduler knew, it assumes that the scheduler was right.
 *
 * Tell it what the library was told: each call below follows the library call of the like name,
 * when that succeeded. It ignores calls about a UE that it does not know.
 */
#ifndef TEST_SERVICE_CHECKER_H
#define TEST_SERVICE_CHECKER_H

#include "ltecsi/slices.h"

typedef enum service_fault {
    SERVICE_PASSED_OVER,    /* RBGs stayed idle, and a UE that could use them got no grant */
    SERVICE_CUT_SHORT,      /* RBGs stayed idle, and a grant that could use them left data behind */
    SERVICE_NOT_RESENT,     /* RBGs stayed idle, and a failed block that they hold was not sent */
    SERVICE_LONG_WAIT,      /* longer than service_limit_waits() allows */
    SERVICE_UNEQUAL_BEARER, /* a bearer kept getting nothing while its equal was served */
    SERVICE_TINY_SHARE,     /* a new block, or a bearer's share of one, holds no RLC PDU */
    SERVICE_GRANT_COUNT,    /* over all runs of a subframe, more grants stand than max_grants */
    SERVICE_FAULTS
} service_fault;

/* A short fixed name, such as "passed-over". */
const char *service_fault_name(service_fault fault);

enum {
    SERVICE_TEXT = 240,
    SERVICE_SIGNALLING = (1 << LTECSI_FIRST_DATA_BEARER) - 1,
    SERVICE_ALL_BEARERS = (1 << LTECSI_MAX_BEARERS) - 1
};

typedef struct service_findings {
    uint64_t runs; /* of downlink subframes, that were judged */
    uint64_t faults;
    uint64_t by_fault[SERVICE_FAULTS]; /* idle RBGs count once in a run, however many UEs wait */
    char first[SERVICE_TEXT];          /* when, who and what; empty if there is no fault */
    char first_by_fault[SERVICE_FAULTS][SERVICE_TEXT];
} service_findings;

/* Good reasons to leave RBGs idle that the checker cannot work out. Either function may be NULL. */
typedef struct service_exemptions {
    /* Bit b for each bearer of the UE that is owed nothing in this subframe, as when it has reached
     * a maximum rate or its slice's cap. SERVICE_ALL_BEARERS also excuses retransmissions, and so
     * suits a UE that a custom policy left out. */
    uint32_t (*withheld_bearers)(void *context, uint16_t rnti, const ltecsi_subframe *subframe);
    /* How many RBGs may stay idle whoever waits, as for the dedicated share of an idle slice. */
    uint32_t (*kept_rbgs)(void *context, const ltecsi_subframe *subframe);
    void *context;
} service_exemptions;

typedef struct service_checker service_checker;

/* It keeps `enb`, and copies the cells. All functions fail the test if memory runs out. */
service_checker *service_create(const ltecsi_enb *enb, const ltecsi_cell_config *cells,
                                uint32_t n_cells);
void service_destroy(service_checker *check);

void service_exempt(service_checker *check, service_exemptions exemptions);

/* From now on, no UE with data may go without new data for more than so many of the subframes in
 * which it listens to its PCell. The default is 0, for no limit. */
void service_limit_waits(service_checker *check, uint32_t subframes);

void service_configure(service_checker *check, const ltecsi_sched_options *options);
void service_add_ue(service_checker *check, const ltecsi_ue_config *config);
void service_reconfigure(service_checker *check, const ltecsi_ue_config *config);
void service_confirm(service_checker *check, uint16_t rnti);
void service_cancel(service_checker *check, uint16_t rnti);
void service_remove_ue(service_checker *check, uint16_t rnti);
void service_activate_scell(service_checker *check, uint16_t rnti, uint32_t scell_index,
                            bool active, ltecsi_tti from);
void service_sleep(service_checker *check, uint16_t rnti, ltecsi_tti from, ltecsi_tti until);
void service_fallback(service_checker *check, uint16_t rnti, bool on);
void service_bar_rbgs(service_checker *check, uint16_t rnti, uint32_t cell, uint32_t rbgs);
void service_set_qos(service_checker *check, uint16_t rnti, uint32_t bearer,
                     const ltecsi_bearer_qos *qos);
void service_set_ue_qos(service_checker *check, uint16_t rnti, const ltecsi_ue_qos *qos);
void service_set_slices(service_checker *check, const ltecsi_slice *slices, uint32_t n_slices);
void service_set_buffer(service_checker *check, uint16_t rnti, uint32_t bearer, uint32_t bytes);

/* Call it straight after ltecsi_sched_run(). It returns how many faults the run adds. */
uint32_t service_schedule(service_checker *check, const ltecsi_subframe *subframe,
                          const ltecsi_schedule *schedule);

void service_refuse(service_checker *check, uint16_t rnti, uint32_t cell);

/* An amended grant needs no call, but the UE's buffers must then be stated anew. */

void service_feedback(service_checker *check, uint16_t rnti, uint32_t cell, ltecsi_tti sent,
                      const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS]);

const service_findings *service_get_findings(const service_checker *check);

#endif
