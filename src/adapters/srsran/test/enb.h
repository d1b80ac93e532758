/*
 * srsenb's real scheduler and PHY UE database, linked with the adapter and called as its PHY
 * workers call them. The radio, the channel codes and the layers above the MAC are left out.
 */
#ifndef ADAPTERS_SRSRAN_TEST_ENB_H
#define ADAPTERS_SRSRAN_TEST_ENB_H

#include "adapters/srsran/test/ue.h"

#include "srsenb/hdr/phy/phy_ue_db.h"
#include "srsenb/hdr/stack/mac/sched.h"

#include <atomic>
#include <map>
#include <mutex>
#include <shared_mutex>

struct TestSetup {
    std::string policy = "time_rr"; /* the adapter; "time_pf" is srsenb's own */
    std::string policy_args = "2";
    int fixed_mcs = -1;
    uint32_t n_prbs = 50, n_ports = 1, n_cells = 1;
    uint32_t nack_percent = 0;
    bool silent = false; /* no HARQ-ACK is detected */
};

/* What was seen on the air, by the test's own count. */
struct Seen {
    uint64_t new_grants = 0, new_blocks = 0, retransmissions = 0;
    uint64_t first_acks = 0, first_nacks = 0, acked_bytes = 0;
    uint64_t reports = 0, misread_reports = 0; /* by whether the eNB expected their length */
    uint32_t max_cfi = 0;
    std::map<uint32_t, uint64_t> bytes_by_ue, bytes_by_cell;
    std::map<uint16_t, std::array<uint32_t, SRSRAN_MAX_PRB>> prbs_by_ue;
    std::map<uint16_t, srsenb::sched_interface::dl_sched_data_t> last_new_grant;
    std::string first_fault; /* the first grant that no UE could have received */
};

class TestEnb
{
  public:
    explicit TestEnb(const TestSetup &setup);
    ~TestEnb();

    /* These four may be called while run() runs on other threads. */
    void add(const TestUe &ue, bool configured = true);
    void remove_from_mac(uint16_t rnti);
    void remove_from_phy(uint16_t rnti);
    uint64_t now() const;

    /* With several threads, up to that many subframes are in work at once, in any order. */
    void run(uint32_t n_subframes, uint32_t n_threads = 1);
    /* Each pair of subframes in reverse order. */
    void run_swapped(uint32_t n_subframes);
    /* Empties the buffers, and runs until every HARQ result has come. */
    void drain();

    srsenb::sched mac;
    Seen seen;

  private:
    struct Stack;
    using Downlink = srsenb::sched_interface::dl_sched_res_t;

    void subframe(uint64_t time);
    void receive(uint32_t tti, uint32_t cell, const TestUe &ue, bool pusch, bool csi_request);
    void transmit(uint32_t tti, uint32_t cell, const Downlink &downlink);
    void take_ack(uint32_t tti, uint16_t rnti, uint32_t cell, uint32_t block, bool ack);

    const TestSetup setup;
    std::unique_ptr<Stack> stack;
    srsenb::phy_args_t phy_args;
    srsenb::phy_cell_cfg_list_t cells;
    srsenb::phy_ue_db phy;
    std::atomic<uint64_t> next{10200}; /* so that the SFN soon wraps */

    /* A UE that left between the ACKs of two blocks would have only one counted, and only here. */
    std::shared_timed_mutex between_results;

    std::mutex mutex;               /* guards `seen` and the rest */
    std::map<uint16_t, TestUe> ues; /* with those that have left */
    std::map<uint32_t, srsenb::stack_interface_phy_lte::ul_sched_list_t> uplink_grants;
    std::map<std::tuple<uint32_t, uint16_t, uint32_t>, bool> is_first; /* by TTI, RNTI and cell */
    uint64_t random_state = 1;
};

#endif
