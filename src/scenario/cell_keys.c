#include "ltecsi/config.h"
#include "scenario/keys.h"

#define CELL(member) FIELD(ltecsi_cell_config, member)

static const option tdd_options[] = {
    {"subframeAssignment", OPTION_INTEGER, CELL(subframe_assignment), .min = 0, .max = 6,
     .prefix = "sa", .required = true, .help = "the uplink-downlink configuration"},
    {"specialSubframePatterns", OPTION_INTEGER, CELL(special_subframe_pattern), .min = 0, .max = 10,
     .prefix = "ssp", .preset = "0", .help = "the special subframe configuration"},
};
static const option_table tdd_table = {NULL, OPTIONS(tdd_options)};

static const option_choice phich_resources[] = {
    {"oneSixth", LTECSI_PHICH_ONE_SIXTH},
    {"half", LTECSI_PHICH_HALF},
    {"one", LTECSI_PHICH_ONE},
    {"two", LTECSI_PHICH_TWO},
    {0},
};
static const option_choice lengths[] = {{"normal", false}, {"extended", true}, {0}};

static const option phich_options[] = {
    {"phich-Duration", OPTION_ENUM, CELL(phich_extended_duration), .choices = lengths,
     .preset = "normal", .help = "how many symbols the PHICH spans"},
    {"phich-Resource", OPTION_ENUM, CELL(phich_resource), .choices = phich_resources,
     .preset = "oneSixth", .help = "N_g, which sets the number of PHICH groups"},
};
static const option_table phich_table = {NULL, OPTIONS(phich_options)};

static const option_choice bandwidths[] = {
    {"n6", 6}, {"n15", 15}, {"n25", 25}, {"n50", 50}, {"n75", 75}, {"n100", 100}, {0},
};
static const option_choice crs_ports[] = {{"an1", 1}, {"an2", 2}, {"an4", 4}, {0}};

static const option cell_options[] = {
    {"dl-Bandwidth", OPTION_INTEGER, CELL(n_prbs), .choices = bandwidths, .unit = "PRBs",
     .required = true, .help = "the downlink bandwidth"},
    {"ul-Bandwidth", OPTION_INTEGER, CELL(ul_prbs), .choices = bandwidths, .unit = "PRBs",
     .absent = "as the downlink", .help = "it affects the sizes of DCIs"},
    {"n1PUCCH-AN", OPTION_INTEGER, CELL(n1_pucch_an), .min = 0, .max = 2047, .absent = "0",
     .help = "the HARQ-ACK resource of CCE 0"},
    {"antennaPortsCount", OPTION_INTEGER, CELL(crs_ports), .choices = crs_ports, .required = true,
     .help = "CRS ports"},
    {"physCellId", OPTION_INTEGER, CELL(phys_cell_id), .min = 0, .max = 503, .preset = "0",
     .help = "the physical cell identity"},
    {"cyclicPrefix", OPTION_ENUM, CELL(extended_cp), .choices = lengths, .preset = "normal",
     .help = "in both directions"},
    {"tdd-Config", OPTION_GROUP, SAME_STRUCT, .table = &tdd_table,
     MARK(ltecsi_cell_config, duplex, LTECSI_TDD), .absent = "FDD", .help = "makes the cell TDD"},
    {"phich-Config", OPTION_GROUP, SAME_STRUCT, .table = &phich_table,
     .help = "what the PHICH takes from the control region"},
    {NULL, OPTION_INLINE, CELL(pdsch), .table = &cell_pdsch_table},
};
const option_table cell_table = {"A cell", OPTIONS(cell_options)};
