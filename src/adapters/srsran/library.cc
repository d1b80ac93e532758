#include "adapters/srsran/library.h"

#include "scenario/policy.h"

#include <atomic>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>

namespace srsran_adapter
{
namespace
{

/* Before srsenb refuses a DCI it tries every arrangement of the others, in time that grows
 * exponentially, and with more than 16 it aborts. Each grant may bring an uplink DCI for its ACK.
 */
constexpr uint8_t DEFAULT_MAX_GRANTS = 2, MOST_GRANTS = 4;

struct Shared {
    std::mutex mutex;
    std::atomic<bool> in_use{false};
    ltecsi_enb *enb = nullptr;
    std::vector<ltecsi_cell_config> cells;
    /* A cycle in, so that a subframe just before the first one is not negative. */
    ltecsi_tti latest = LTECSI_SUBFRAMES_PER_CYCLE;
};

/* Never destroyed: srsenb may exit while its threads still run. */
Shared &shared()
{
    static Shared *const instance = new Shared;
    return *instance;
}

[[noreturn]] void refuse_to_start(const std::string &reason)
{
    std::fprintf(stderr, "ltecsi: %s\n", reason.c_str());
    std::_Exit(EXIT_FAILURE);
}

ltecsi_cell_config cell_config(const srsran_cell_t &cell)
{
    ltecsi_cell_config config = {};
    config.n_prbs = static_cast<uint8_t>(cell.nof_prb);
    config.crs_ports = static_cast<uint8_t>(cell.nof_ports);
    config.phys_cell_id = static_cast<uint16_t>(cell.id);
    config.extended_cp = cell.cp == SRSRAN_CP_EXT;
    config.phich_resource = static_cast<ltecsi_phich_resource>(cell.phich_resources);
    config.phich_extended_duration = cell.phich_length == SRSRAN_PHICH_EXT;
    return config;
}

/* scheduler.policy_args is a number, "2", unless the user has put a file's name there. */
policy read_policy(const srsenb::sched_interface::sched_args_t &args)
{
    policy options = {};
    scenario_error error = {};
    const std::string &path = args.sched_policy_args;
    if (path.find_first_not_of("0123456789.") != std::string::npos &&
        !policy_load(path.c_str(), &options, &error)) {
        refuse_to_start(error.message);
    }
    if (options.sched.max_grants > MOST_GRANTS) {
        refuse_to_start(path + ": scheduler.max_grants: srsenb's PDCCH search can take at most " +
                        std::to_string(MOST_GRANTS));
    }
    if (options.sched.small_grants) {
        refuse_to_start(path + ": scheduler.small_grants: srsenb sends only whole RBGs");
    }
    if (options.n_slices != 0) {
        refuse_to_start(path + ": scheduler.slices: srsenb has no way to put a UE in a slice");
    }
    if (args.pdsch_mcs >= 0) {
        refuse_to_start("scheduler.pdsch_mcs: ltecsi chooses the MCS; use pdsch_max_mcs to cap it");
    }
    if (options.sched.max_grants == 0) {
        options.sched.max_grants = DEFAULT_MAX_GRANTS;
    }
    options.sched.host_pdcch = true;
    options.sched.host_harq = true;
    options.sched.multi_user = false;
    options.link.wideband_pmi_only = true; /* its PHY has one precoder per grant */
    if (options.link.max_mcs == 0 && args.pdsch_max_mcs >= 0 && args.pdsch_max_mcs < 28) {
        options.link.max_mcs = static_cast<uint8_t>(std::max(args.pdsch_max_mcs, 1));
    }
    return options;
}

void print_totals()
{
    const Library library;
    ltecsi_csi_counters csi = {};
    ltecsi_sched_counters sched = {};
    ltecsi_csi_get_counters(library.enb(), 0, &csi);
    ltecsi_sched_get_counters(library.enb(), 0, &sched);
    std::printf(
        "ltecsi: CSI reports: %" PRIu64 " accepted, %" PRIu64 " refused, %" PRIu64
        " missed. Grants: %" PRIu64 " made, %" PRIu64 " refused. First results: %" PRIu64
        " ACK, %" PRIu64 " NACK, %" PRIu64 " DTX.\n",
        csi.accepted, csi.not_due + csi.bad_length + csi.reserved + csi.restricted + csi.stale,
        csi.missed, sched.grants, sched.refused, sched.first_acks, sched.first_nacks, sched.dtx);
}

} // namespace

/* srsenb does not say how many cells will follow, so the eNB is made anew for each. */
void add_cell(const srsenb::sched_cell_params_t &cell)
{
    const policy options = read_policy(*cell.sched_cfg);
    const Library library;
    Shared &state = shared();
    state.cells.resize(cell.enb_cc_idx);
    state.cells.push_back(cell_config(cell.cfg.cell));

    ltecsi_enb_config config = {};
    config.cells = state.cells.data();
    config.n_cells = static_cast<uint32_t>(state.cells.size());
    ltecsi_error error = {};
    ltecsi_enb_destroy(state.enb);
    if (ltecsi_enb_create(&config, &state.enb, &error) != LTECSI_OK ||
        ltecsi_link_configure(state.enb, &options.link, &error) != LTECSI_OK ||
        ltecsi_sched_configure(state.enb, &options.sched, &error) != LTECSI_OK) {
        refuse_to_start(std::string(error.field) + ": " + error.reason);
    }
    if (!state.in_use.exchange(true)) {
        std::printf("ltecsi %s decodes CSI and schedules the downlink: %s\n", ltecsi_version(),
                    ltecsi_policy_name(options.sched.policy));
        std::atexit(print_totals);
    }
}

bool in_use()
{
    return shared().in_use;
}

srslog::basic_logger &logger()
{
    static srslog::basic_logger &mac = srslog::fetch_basic_logger("MAC");
    return mac;
}

Library::Library() : lock(shared().mutex)
{
}

ltecsi_enb *Library::enb() const
{
    return shared().enb;
}

const ltecsi_cell_config &Library::cell(uint32_t index) const
{
    return shared().cells.at(index);
}

ltecsi_tti Library::tti(uint32_t wrapped) const
{
    ltecsi_tti &latest = shared().latest;
    const ltecsi_tti tti = ltecsi_tti_from_sfn(latest, wrapped / LTECSI_SUBFRAMES_PER_FRAME,
                                               wrapped % LTECSI_SUBFRAMES_PER_FRAME);
    latest = std::max(latest, tti);
    return tti;
}

ltecsi_tti Library::latest_tti() const
{
    return shared().latest;
}

} // namespace srsran_adapter
