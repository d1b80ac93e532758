#include "scenario/policy.h"

#include "scenario/keys.h"
#include "scenario/reader.h"

#define SCHED(member) FIELD(ltecsi_sched_options, member)
#define LINK(member) FIELD(ltecsi_link_options, member)

static const option_choice policies[] = {
    {"proportional-fair", LTECSI_POLICY_PROPORTIONAL_FAIR},
    {"round-robin", LTECSI_POLICY_ROUND_ROBIN},
    {"max-throughput", LTECSI_POLICY_MAX_THROUGHPUT},
    {"qos", LTECSI_POLICY_QOS},
    {0},
};

static const option sched_options[] = {
    {"policy", OPTION_ENUM, SCHED(policy), .choices = policies, .absent = "proportional-fair",
     .help = "whose bits are worth most"},
    {"fairness", OPTION_REAL, SCHED(fairness), .min = 0.01, .max = 8, .absent = "1",
     .help = "a bit is worth 1 / average^fairness; higher is more equal"},
    {"window_ms", OPTION_INTEGER, SCHED(window_ms), .min = 10, .max = 10000, .unit = "ms",
     .absent = "100 for each UE with data, from 200 to 1000",
     .help = "over which that average is taken"},
    {"max_grants", OPTION_INTEGER, SCHED(max_grants), .min = 1, .max = LTECSI_MAX_GRANTS,
     .absent = "32", .help = "in one subframe of one cell"},
    {"max_transmissions", OPTION_INTEGER, SCHED(max_transmissions), .min = 1, .max = 8,
     .absent = "4", .help = "of one transport block"},
    {"feedback_timeout", OPTION_INTEGER, SCHED(feedback_timeout), .min = 1, .max = 40,
     .unit = "subframes", .absent = "8", .help = "HARQ feedback this long overdue counts as DTX"},
    {"serve_out_of_range", OPTION_BOOL, SCHED(serve_out_of_range),
     .help = "send data, not only signalling, to a UE whose CQI is 0"},
    {"multi_user", OPTION_BOOL, SCHED(multi_user),
     .help = "pair UEs by PMI in TM5 and TM8-10, where that beats one UE alone"},
    {"csi_refresh_ms", OPTION_INTEGER, SCHED(csi_refresh_ms), .min = 1, .max = UINT16_MAX,
     .unit = "ms", .absent = "20", .help = "the age of CSI at which an aperiodic report is wanted"},
    {"retransmit_in_full", OPTION_BOOL, SCHED(retransmit_in_full),
     .help = "never shorten a first retransmission, as is done in a crowded cell"},
    {"retransmit_alone", OPTION_BOOL, SCHED(retransmit_alone),
     .help = "put no new block beside a retransmitted one, for a MAC with one buffer per process"},
    {"host_pdcch", OPTION_BOOL, SCHED(host_pdcch),
     .help = "the host picks the CFI and places the DCIs"},
    {"host_harq", OPTION_BOOL, SCHED(host_harq),
     .help = "the host picks HARQ processes and retransmits"},
};
static const option_table sched_table = {"The scheduler", OPTIONS(sched_options)};

static const option_choice adapters[] = {
    {"default", LTECSI_ADAPTER_DEFAULT},
    {"tracker", LTECSI_ADAPTER_TRACKER},
    {"outer-loop", LTECSI_ADAPTER_OUTER_LOOP},
    {"cqi-table", LTECSI_ADAPTER_CQI_TABLE},
    {0},
};

static const option link_options[] = {
    {"adapter", OPTION_ENUM, LINK(adapter), .choices = adapters, .absent = "default",
     .help = "how CQI and HARQ results become an MCS"},
    {"target_bler", OPTION_REAL, LINK(target_bler), .min = 0.001, .max = 0.5, .absent = "0.1",
     .help = "of first transmissions"},
    {"step_db", OPTION_REAL, LINK(step_db), .min = 0.001, .max = 3, .unit = "dB", .absent = "0.25",
     .help = "the outer loop's fall on a NACK"},
    {"max_offset_db", OPTION_REAL, LINK(max_offset_db), .min = 0.1, .max = 30, .unit = "dB",
     .absent = "20", .help = "the limit of the outer loop's offset, either way"},
    {"max_mcs", OPTION_INTEGER, LINK(max_mcs), .min = 1, .max = 28,
     .absent = "the top of the UE's table", .help = "the highest MCS to use"},
    {"wideband_only", OPTION_BOOL, LINK(wideband_only), .help = "ignore subband CQI"},
    {"wideband_pmi_only", OPTION_BOOL, LINK(wideband_pmi_only),
     .help = "use one precoder across the band"},
    {"reported_rank", OPTION_BOOL, LINK(reported_rank),
     .help = "never send fewer layers than the UE reported"},
    {"first_beam_only", OPTION_BOOL, LINK(first_beam_only),
     .help = "send on CSI-RS resource 0, whatever the CRI"},
    {"first_point_only", OPTION_BOOL, LINK(first_point_only),
     .help = "in TM10, use only the CSI process with the lowest id"},
    {"first_set_only", OPTION_BOOL, LINK(first_set_only),
     .help = "use the CSI of the first subframe set in all subframes"},
};
static const option_table link_table = {"Link adaptation", OPTIONS(link_options)};

static const option sections[] = {
    {"scheduler", OPTION_GROUP, FIELD(policy, sched), .table = &sched_table,
     .help = "who gets which RBGs"},
    {"link", OPTION_GROUP, FIELD(policy, link), .table = &link_table,
     .help = "the choice of MCS, rank and precoder"},
};
const option_table policy_table = {NULL, OPTIONS(sections)};

bool policy_load(const char *path, policy *out, scenario_error *error)
{
    document *file = document_load(path, error);
    if (!file) {
        return false;
    }
    option_reader reader = reader_for(file, error);
    policy loaded = {0};
    bool valid = reader_read(&reader, &policy_table, &file->root, &loaded);
    document_free(file);
    if (valid) {
        *out = loaded;
    }
    return valid;
}
