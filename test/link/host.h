/* A host with a scheduler of its own and one UE, whose decoder is a threshold for each MCS. */
#ifndef TEST_LINK_HOST_H
#define TEST_LINK_HOST_H

#include "sched/rig.h"

enum {
    HOST_DELAY = 8, /* from a block to its result */
    HOST_PRBS = 50,
    SPELL_MCS = 8,
    SPELL_CQIS = 4
};

typedef struct link_host {
    rig *enb;
    ltecsi_report report; /* sent every 10 ms, unless it has no fields */
    float target_bler;
    /* Blocks fail above this MCS, and on more layers than these. */
    int top_mcs, top_layers;
    int precoded_top_mcs; /* if not 0, it stands for top_mcs under a precoder */
    int jitter;           /* the limit is lower by up to this, at random in each subframe */
    int blind_percent;    /* of the blocks fail whatever their MCS */
    int jammed_percent;   /* of the blocks fail above MCS 4 */
    bool second_dead;     /* the second of two codewords always fails */
    /* An interferer is on half the time, in spells of this mean length, and costs SPELL_MCS. */
    int spell_ms;
    bool spells_seen; /* by the CQI */
    bool interfered[HOST_DELAY];
    uint64_t random;
    ltecsi_transmission sent[HOST_DELAY];
    ltecsi_harq_result results[HOST_DELAY][2];
} link_host;

typedef struct link_counts {
    double bler, mean_mcs;
    double clear_mcs;             /* the mean while the interferer is off */
    double multilayer, diversity; /* shares of the subframes */
    int lowest_mcs, highest_mcs;
} link_counts;

/* The UE has RNTI 1, and the library its default adapter. */
link_host host_start(int transmission_mode, ltecsi_report report, int top_mcs);

/* Gives the results that are due, and replaces the UE by one that has just sent its first report.
 */
void host_reconnect(link_host *host, int transmission_mode);

/* Sends new data on the whole band in every subframe. */
link_counts host_run(link_host *host, int ttis);

ltecsi_link_state host_state(const link_host *host, int ttis_ahead);

#endif
