/*
 * The grant checker: it reads each schedule as the UEs and the PHY would, and counts what the
 * standard or the host's own wishes forbid.
 *
 * It shares no code with the scheduler. Of the library it uses only the MCS, TBS, category and
 * codebook tables; it counts REs and CCEs, finds search spaces and reads DCI bits by itself.
 *
 * Tell it what the library was told: each call below follows the library call of the like name,
 * when that succeeded. It keeps no pointer, and ignores calls about a UE that it does not know.
 */
#ifndef SIM_CHECKER_H
#define SIM_CHECKER_H

#include "ltecsi/drx.h"
#include "ltecsi/harq_ack.h"
#include "ltecsi/report.h"
#include "ltecsi/sched.h"

typedef enum checker_cause {
    CHECKER_UE,            /* unknown, not served by this cell, or granted twice */
    CHECKER_SUBFRAME,      /* a blank, uplink, MBSFN or special subframe that cannot carry it */
    CHECKER_NOT_LISTENING, /* a gap, DRX, an inactive SCell, or a UE that the host took */
    CHECKER_GRANT_COUNT,
    CHECKER_ALLOCATION,  /* PRBs that do not exist, or that this scheme may not use */
    CHECKER_PRB_OVERLAP, /* other than that of a legal multi-user pair */
    CHECKER_RESERVED_PRB,
    CHECKER_CFI,
    CHECKER_CCE_OVERLAP, /* with another DCI or with reserved CCEs */
    CHECKER_SEARCH_SPACE,
    CHECKER_DCI_FORMAT, /* against the transmission mode, or while in fallback */
    CHECKER_DCI_BITS,   /* the bits do not say what the grant says */
    CHECKER_MCS,        /* the table, the modulation or the transport block size */
    CHECKER_RESOURCE_ELEMENTS,
    CHECKER_CODE_RATE,
    CHECKER_MIMO, /* scheme, layers, ports or precoder */
    CHECKER_CATEGORY,
    CHECKER_HARQ_PROCESS,  /* out of range, or used again too early */
    CHECKER_HARQ_BLOCK,    /* NDI, RV, size or count of a block's transmissions */
    CHECKER_HARQ_TIMING,   /* the subframe of the HARQ-ACK, or the DAI */
    CHECKER_CONTENTS,      /* more bytes than the block holds */
    CHECKER_HARQ_RESOURCE, /* the PUCCH resource of the HARQ-ACK, or the capacity of its format */
    CHECKER_CAUSES
} checker_cause;

/* A short fixed name, such as "code-rate". Never NULL. */
const char *checker_cause_name(checker_cause cause);

enum {
    CHECKER_TEXT = 320
};

/* A fault of a whole subframe, such as its CFI, counts as one illegal grant. */
typedef struct checker_findings {
    uint64_t grants;
    uint64_t illegal;
    uint64_t by_cause[CHECKER_CAUSES]; /* a grant may count under several */
    char first[CHECKER_TEXT];          /* when, who, what and the clause; empty if all is legal */
    char first_by_cause[CHECKER_CAUSES][CHECKER_TEXT];
} checker_findings;

typedef struct checker checker;

/* The configurations must be legal. NULL if memory runs out. */
checker *checker_create(const ltecsi_cell_config *cells, uint32_t n_cells);
void checker_destroy(checker *check);

void checker_configure(checker *check, const ltecsi_sched_options *options);

/* These two return false if memory runs out. */
bool checker_add_ue(checker *check, const ltecsi_ue_config *config);
bool checker_reconfigure(checker *check, const ltecsi_ue_config *config);

void checker_confirm(checker *check, uint16_t rnti);
void checker_cancel(checker *check, uint16_t rnti);
void checker_remove_ue(checker *check, uint16_t rnti);
void checker_activate_scell(checker *check, uint16_t rnti, uint32_t scell_index, bool active,
                            ltecsi_tti from);
void checker_sleep(checker *check, uint16_t rnti, ltecsi_tti from, ltecsi_tti until);
void checker_drx(checker *check, const ltecsi_drx_event *event);
void checker_fallback(checker *check, uint16_t rnti, bool on);
void checker_bar_rbgs(checker *check, uint16_t rnti, uint32_t cell, uint32_t rbgs);

/* A report that the UE sent in `tti`, as decoded, whether or not the eNB heard it. Only aperiodic
 * ones matter: a DCI may name their PMIs. */
void checker_report(checker *check, uint16_t rnti, ltecsi_tti tti, const ltecsi_report *report);

/* Checks what ltecsi_sched_run() gave, and returns how many illegal grants that adds. */
uint32_t checker_schedule(checker *check, const ltecsi_subframe *subframe,
                          const ltecsi_schedule *schedule);

/* Checks the fields that ltecsi_harq_ack_assign() gave for an assignment that the host does send,
 * and returns 1 if they are illegal. */
uint32_t checker_assign(checker *check, const ltecsi_assignment *assignment,
                        const ltecsi_assignment_fields *fields);

void checker_refuse(checker *check, uint16_t rnti, uint32_t cell);

/* Call it for every result that the library is given, also one that it refuses. */
void checker_feedback(checker *check, uint16_t rnti, uint32_t cell, ltecsi_tti sent,
                      const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS]);

const checker_findings *checker_get_findings(const checker *check);

#endif
