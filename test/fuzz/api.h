/* What the files of the target `api` share. Each step makes one public call, or a host's few. */
#ifndef TEST_FUZZ_API_H
#define TEST_FUZZ_API_H

#include "fuzz/configs.h"
#include "fuzz/reports.h"
#include "fuzz/watch.h"
#include "ltecsi/ltecsi.h"
#include "sim/checker/checker.h"
#include "support/suite.h"

enum {
    API_FIRST_RNTI = 100,
    API_MAX_UES = 4,
    API_MAX_SENT = 64
};

typedef struct api_host {
    input in, first_config; /* the bytes that made the cells, and a UE that fits them */
    ltecsi_cell_config cells[RANDOM_CONFIG_MAX_CELLS];
    uint32_t n_cells;
    random_config config; /* the last that was tried */
    watch memory;
    ltecsi_enb *enb;
    ltecsi_mailbox *mailbox;
    checker *check;
    bool checked;     /* the checker has been told all that the eNB has */
    float weights[4]; /* of the custom policy */
    ltecsi_tti now;
    /* Inputs that start with a high byte keep to the calls of release 1.0, so that the kept ones
     * mean what they did. The others have all calls. */
    bool all_calls;
    bool schedules;  /* the eNB's level has the scheduler */
    bool drx_told;   /* of events that no UE could have caused, so the checker cannot follow it */
    float wild[4];   /* what the tables of a policy and an adapter answer */
    int32_t started; /* flows under that policy */
    uint32_t adapter_bytes; /* of state that the adapter has */

    /* Of the current step. */
    bool watched;
    uint32_t null_argument; /* which pointer is NULL, from 1 */
    ltecsi_error error;

    /* Answers of the library that later calls give back to it, or damage. */
    ltecsi_expectation expected;
    ltecsi_reports decoded;
    ltecsi_transmission chosen;
    ltecsi_grant granted;
    struct api_sent {
        uint16_t rnti; /* 0 once it is answered */
        uint8_t cell;
        ltecsi_tti tti, feedback_tti;
    } sent[API_MAX_SENT];
    uint32_t n_sent;
} api_host;

typedef void api_step(api_host *h);

/* The nth pointer argument of a call. */
#define ARG(h, n, pointer) ((h)->null_argument == (n) ? NULL : (pointer))
#define ENB(h) ARG(h, 1, (h)->enb)

/* Whether the call succeeds. If not, it must have changed nothing. */
#define CALL(h, call) (api_before(h), api_after(h, call, #call))
/* The same for a call that is given &h->error. */
#define EXPLAINED(h, call) (api_before(h), api_after_explained(h, call, #call))

void api_before(api_host *h);
bool api_after(api_host *h, ltecsi_status status, const char *call);
bool api_after_explained(api_host *h, ltecsi_status status, const char *call);

/* Mostly a value that makes sense. */
uint16_t api_take_rnti(api_host *h);
uint32_t api_take_cell(api_host *h);
ltecsi_tti api_take_tti(api_host *h);
const ltecsi_ue_config *api_take_config(api_host *h);
ltecsi_report api_take_report(api_host *h);
ltecsi_bearer_qos api_take_qos(api_host *h);
uint32_t api_take_bytes(api_host *h);
void api_take_results(api_host *h, ltecsi_harq_result results[LTECSI_MAX_CODEWORDS]);

ltecsi_ue_qos api_take_ue_qos(api_host *h);
ltecsi_drx_config api_take_drx(api_host *h);
ltecsi_drx_event api_take_drx_event(api_host *h);
/* `ops` gets the table, whose context is `h`. */
void api_take_policy(api_host *h, ltecsi_policy_ops *ops);

void api_mend_codebook(ltecsi_codebook *codebook);

/* Whatever the UE sends in this subframe. */
void api_receive(api_host *h, uint16_t rnti, ltecsi_tti tti);

api_step api_step_ue, api_step_csi, api_step_link, api_step_sched, api_step_ttis, api_step_mailbox,
    api_step_pure, api_step_slices, api_step_tables, api_step_drx;

#endif
