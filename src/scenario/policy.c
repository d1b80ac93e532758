#include "scenario/policy.h"

#include "scenario/keys.h"
#include "scenario/reader.h"
#include "scenario/text.h"

#include <stdio.h>
#include <strings.h>

#define SCHED(member) FIELD(policy, sched.member)
#define LINK(member) FIELD(ltecsi_link_options, member)

const option_choice policy_names[] = {
    {"proportional-fair", LTECSI_POLICY_PROPORTIONAL_FAIR},
    {"round-robin", LTECSI_POLICY_ROUND_ROBIN},
    {"max-throughput", LTECSI_POLICY_MAX_THROUGHPUT},
    {"qos", LTECSI_POLICY_QOS},
    {0},
};

static const option sched_options[] = {
    {"policy", OPTION_ENUM, SCHED(policy), .choices = policy_names, .absent = "proportional-fair",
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
    {"small_grants", OPTION_BOOL, SCHED(small_grants), MARK(policy, has_small_grants, true),
     .absent = "true in a scenario, false in a policy file",
     .help = "allow grants that are not whole RBGs"},
    {"slices", OPTION_GROUP, ARRAY(policy, slices), COUNT(policy, n_slices), .table = &slice_table,
     .absent = "none", .help = "groups of UEs or bearers that each have a share of the PRBs"},
    {"csi_refresh_ms", OPTION_INTEGER, SCHED(csi_refresh_ms), .min = 1, .max = UINT16_MAX,
     .unit = "ms", .absent = "20", .help = "the age of CSI at which an aperiodic report is wanted"},
    {"csi_by_age", OPTION_BOOL, SCHED(csi_by_age),
     .help = "ask UEs for aperiodic reports in turn, not by what a report is worth"},
    {"retransmit_in_full", OPTION_BOOL, SCHED(retransmit_in_full),
     .help = "never shorten a first retransmission, as is done in a crowded cell"},
    {"retransmit_alone", OPTION_BOOL, SCHED(retransmit_alone),
     .help = "put no new block beside a retransmitted one, for a MAC with one buffer per process"},
    {"host_pdcch", OPTION_BOOL, SCHED(host_pdcch),
     .help = "the host picks the CFI and places the DCIs"},
    {"host_harq", OPTION_BOOL, SCHED(host_harq),
     .help = "the host picks HARQ processes and retransmits"},
};

static bool check_slice_names(option_reader *reader, const node *mapping, const policy *loaded)
{
    for (uint32_t place = 0; place < loaded->n_slices; place++) {
        const char *name = loaded->slices[place].settings.name;
        const uint32_t first = policy_find_slice(loaded, name) - 1;
        if (first != place) {
            char key[sizeof "slices[4294967295].name"];
            snprintf(key, sizeof key, "slices[%u].name", place);
            return option_fail(reader, mapping, key, "\"%s\" is also the name of slices[%u]", name,
                               first);
        }
    }
    return true;
}

/* The library gets the shares as they were written, so that its message names the right key. */
static bool finish_sched(option_reader *reader, const node *mapping, void *target)
{
    const policy *loaded = target;
    ltecsi_slice slices[LTECSI_MAX_SLICES];
    for (uint32_t place = 0; place < loaded->n_slices; place++) {
        slices[place] = loaded->slices[place].settings;
    }
    ltecsi_error refusal;
    return check_slice_names(reader, mapping, loaded) &&
           (ltecsi_slices_check(slices, loaded->n_slices, &refusal) == LTECSI_OK ||
            option_fail(reader, mapping, refusal.field, "%s", refusal.reason));
}
static const option_table sched_table = {"The scheduler", OPTIONS(sched_options),
                                         .finish = finish_sched};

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
    {"scheduler", OPTION_GROUP, SAME_STRUCT, .table = &sched_table, .help = "who gets which RBGs"},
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

ltecsi_slice policy_get_slice(const policy *loaded, uint32_t id)
{
    const policy_slice given = id != 0 ? loaded->slices[id - 1] : (policy_slice){0};
    ltecsi_slice slice = given.settings;
    slice.id = (uint8_t)id;
    slice.policy = given.has_policy ? slice.policy : loaded->sched.policy;
    slice.min_percent = slice.min_percent != 0 ? slice.min_percent : slice.dedicated_percent;
    slice.max_percent = slice.max_percent != 0 ? slice.max_percent : 100;
    return slice;
}

uint32_t policy_find_slice(const policy *loaded, const char *name)
{
    for (uint32_t place = 0; place < loaded->n_slices; place++) {
        if (strcasecmp(loaded->slices[place].settings.name, name) == 0) {
            return place + 1;
        }
    }
    return 0;
}

void policy_list_slices(const policy *loaded, char list[POLICY_SLICE_LIST_BYTES])
{
    text_buffer names = text_begin(list, POLICY_SLICE_LIST_BYTES);
    for (uint32_t place = 0; place < loaded->n_slices; place++) {
        text_add(&names, "%s\"%s\"", place > 0 ? ", " : "", loaded->slices[place].settings.name);
    }
    if (loaded->n_slices == 0) {
        text_add(&names, "none");
    }
}

ltecsi_status policy_set_slices(const policy *loaded, ltecsi_enb *enb, ltecsi_error *error)
{
    ltecsi_slice slices[LTECSI_MAX_SLICES];
    for (uint32_t place = 0; place < loaded->n_slices; place++) {
        slices[place] = policy_get_slice(loaded, place + 1);
    }
    return ltecsi_sched_set_slices(enb, slices, loaded->n_slices, error);
}
