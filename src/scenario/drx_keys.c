/* A UE's drx-Config. The library knows which values each timer may have. */
#include "ltecsi/config.h"
#include "scenario/keys.h"

#define DRX(member) FIELD(ltecsi_drx_config, member)

#define CYCLE(length)                                                                              \
    {                                                                                              \
        "sf" #length, OPTION_INTEGER, DRX(start_offset),                                           \
            .min = 0, .max = (length)-1, MARK(ltecsi_drx_config, long_cycle, length),              \
            .help = "the offset of a cycle of " #length " ms"                                      \
    }

static const option cycle_options[] = {
    CYCLE(10),  CYCLE(20),  CYCLE(32),   CYCLE(40),   CYCLE(60),   CYCLE(64),
    CYCLE(70),  CYCLE(80),  CYCLE(128),  CYCLE(160),  CYCLE(256),  CYCLE(320),
    CYCLE(512), CYCLE(640), CYCLE(1024), CYCLE(1280), CYCLE(2048), CYCLE(2560),
};
static const option_table cycle_table = {"The long DRX cycle", OPTIONS(cycle_options),
                                         .one_of = true};

static const option short_cycle_options[] = {
    {"shortDRX-Cycle", OPTION_INTEGER, DRX(short_cycle), .min = 2, .max = 640, .prefix = "sf",
     .required = true, .help = "in subframes; it divides the long cycle"},
    {"drxShortCycleTimer", OPTION_INTEGER, DRX(short_cycle_timer), .min = 1, .max = 16,
     .required = true, .help = "the short cycles that follow any activity"},
};
static const option_table short_cycle_table = {NULL, OPTIONS(short_cycle_options)};

static const option drx_options[] = {
    {"onDurationTimer", OPTION_INTEGER, DRX(on_duration_timer), .min = 1, .max = 1600,
     .prefix = "psf", .required = true,
     .help = "the PDCCH-subframes in which the UE listens at the start of each cycle"},
    {"drx-InactivityTimer", OPTION_INTEGER, DRX(inactivity_timer), .min = 0, .max = 2560,
     .prefix = "psf", .required = true, .help = "likewise, after each new transmission"},
    {"drx-RetransmissionTimer", OPTION_INTEGER, DRX(retransmission_timer), .min = 0, .max = 320,
     .prefix = "psf", .required = true, .help = "likewise, when a retransmission is due"},
    {"longDRX-CycleStartOffset", OPTION_GROUP, SAME_STRUCT, .table = &cycle_table, .required = true,
     .allowed = "a cycle and its offset, such as {sf320: 17}; the cycles are sf10, sf20, sf32, "
                "sf40, sf60, sf64, sf70, sf80, sf128, sf160, sf256, sf320, sf512, sf640, sf1024, "
                "sf1280, sf2048 and sf2560",
     .help = "when each long cycle starts"},
    {"shortDRX", OPTION_GROUP, SAME_STRUCT, .table = &short_cycle_table,
     .help = "a shorter cycle for a while after activity"},
};
const option_table drx_table = {"DRX", OPTIONS(drx_options)};
