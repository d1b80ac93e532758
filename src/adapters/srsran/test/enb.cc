#include "adapters/srsran/test/enb.h"

#include "srsran/interfaces/enb_rrc_interface_mac.h"

#include <check.h>
extern "C" {
#include "support/suite.h"
}

#include <condition_variable>
#include <set>
#include <thread>

using srsenb::sched_interface;
using Lock = std::lock_guard<std::mutex>;

/* The MAC's forwarding to its scheduler, and an RRC with nothing to page. */
struct TestEnb::Stack : srsenb::stack_interface_phy_lte, srsenb::rrc_interface_mac {
    explicit Stack(TestEnb &owner) : enb(owner)
    {
    }
    int ri_info(uint32_t tti, uint16_t rnti, uint32_t cell, uint32_t ri) override
    {
        return enb.mac.dl_ri_info(tti, rnti, cell, ri);
    }
    int pmi_info(uint32_t tti, uint16_t rnti, uint32_t cell, uint32_t pmi) override
    {
        return enb.mac.dl_pmi_info(tti, rnti, cell, pmi);
    }
    int cqi_info(uint32_t tti, uint16_t rnti, uint32_t cell, uint32_t cqi) override
    {
        return enb.mac.dl_cqi_info(tti, rnti, cell, cqi);
    }
    int ack_info(uint32_t tti, uint16_t rnti, uint32_t cell, uint32_t block, bool ack) override
    {
        enb.take_ack(tti, rnti, cell, block, ack);
        return 0;
    }
    /* clang-format off */
    int sr_detected(uint32_t, uint16_t) override { return 0; }
    void rach_detected(uint32_t, uint32_t, uint32_t, uint32_t) override {}
    int sb_cqi_info(uint32_t, uint16_t, uint32_t, uint32_t, uint32_t) override { return 0; }
    int snr_info(uint32_t, uint16_t, uint32_t, float, ul_channel_t) override { return 0; }
    int ta_info(uint32_t, uint16_t, float) override { return 0; }
    int crc_info(uint32_t, uint16_t, uint32_t, uint32_t, bool) override { return 0; }
    int push_pdu(uint32_t, uint16_t, uint32_t, uint32_t, bool, uint32_t) override { return 0; }
    int get_dl_sched(uint32_t, dl_sched_list_t &) override { return 0; }
    int get_mch_sched(uint32_t, bool, dl_sched_list_t &) override { return 0; }
    int get_ul_sched(uint32_t, ul_sched_list_t &) override { return 0; }
    void set_sched_dl_tti_mask(uint8_t *, uint32_t) override {}
    int add_user(uint16_t, const sched_interface::ue_cfg_t &) override { return 0; }
    void upd_user(uint16_t, uint16_t) override {}
    void set_activity_user(uint16_t) override {}
    void set_radiolink_dl_state(uint16_t, bool) override {}
    void set_radiolink_ul_state(uint16_t, bool) override {}
    bool is_paging_opportunity(uint32_t, uint32_t *) override { return false; }
    void read_pdu_pcch(uint32_t, uint8_t *, uint32_t) override {}
    uint8_t *read_pdu_bcch_dlsch(uint8_t, uint32_t) override { return nullptr; }
    uint8_t *read_pdu_bcch_dlsch(uint8_t, uint32_t, uint32_t) override { return nullptr; }
    /* clang-format on */

    TestEnb &enb;
};

namespace
{

constexpr uint32_t DATA_LCID = 3;

sched_interface::cell_cfg_t cell_config(const TestSetup &setup, uint32_t index)
{
    sched_interface::cell_cfg_t config = {};
    config.cell.nof_prb = setup.n_prbs;
    config.cell.nof_ports = setup.n_ports;
    config.cell.id = 1 + index;
    config.sibs[0].add_segment(18);
    config.sibs[0].set_period_rf(8);
    config.si_window_ms = 20;
    config.prach_config = 3;
    config.prach_freq_offset = setup.n_prbs == 6 ? 0 : 4;
    config.nrb_pucch = 1;
    config.nrb_cqi = 1;
    config.n1pucch_an = 12;
    config.delta_pucch_shift = 1;
    return config;
}

/* What is wrong with a grant as srsRAN's PHY reads its DCI, or nullptr. */
const char *fault_of(const sched_interface::dl_sched_data_t &data, const srsran_pdsch_grant_t &read)
{
    for (size_t index = 0; index < SRSRAN_MAX_TB; index++) {
        const srsran_ra_tb_t &block = read.tb[index];
        if (block.tbs != static_cast<int>(8 * data.tbs[index])) {
            return "the DCI gives another size than the MAC filled";
        }
        if (data.nof_pdu_elems[index] > 0 && block.tbs > 0.93 * block.nof_bits) {
            return "a first transmission is above code rate 0.93";
        }
    }
    return nullptr;
}

void count_new_grant(Seen &seen, uint32_t cell, const sched_interface::dl_sched_data_t &data,
                     const srsran_pdsch_grant_t &read)
{
    const uint16_t rnti = data.dci.rnti;
    seen.new_grants++;
    seen.new_blocks += read.nof_tb;
    seen.last_new_grant[rnti] = data;
    seen.bytes_by_ue[rnti] += data.tbs[0] + data.tbs[1];
    seen.bytes_by_cell[cell] += data.tbs[0] + data.tbs[1];
    for (size_t prb = 0; prb < SRSRAN_MAX_PRB; prb++) {
        seen.prbs_by_ue[rnti][prb] += read.prb_idx[0][prb] ? 1 : 0;
    }
}

} // namespace

TestEnb::TestEnb(const TestSetup &test_setup) : setup(test_setup), stack(new Stack(*this))
{
    /* With UEs leaving under its feet, srsenb logs every call that comes too late. */
    srslog::fetch_basic_logger("MAC").set_level(srslog::basic_levels::none);
    srslog::fetch_basic_logger("PHY").set_level(srslog::basic_levels::none);
    sched_interface::sched_args_t args;
    args.sched_policy = setup.policy;
    args.sched_policy_args = setup.policy_args;
    args.pdsch_mcs = setup.fixed_mcs;
    std::vector<sched_interface::cell_cfg_t> configs;
    cells.resize(setup.n_cells);
    for (uint32_t index = 0; index < setup.n_cells; index++) {
        configs.push_back(cell_config(setup, index));
        cells[index].cell = configs.back().cell;
    }
    mac.init(stack.get(), args);
    ck_assert_int_eq(mac.cell_cfg(configs), 0);
    phy.init(stack.get(), phy_args, cells);
}

TestEnb::~TestEnb() = default;

void TestEnb::add(const TestUe &ue, bool configured)
{
    mac.ue_cfg(ue.rnti, ue.mac_config());
    phy.addmod_rnti(ue.rnti, ue.phy_config());
    for (uint32_t scell = 1; scell < ue.n_carriers; scell++) {
        phy.activate_deactivate_scell(ue.rnti, scell, true);
    }
    mac.phy_config_enabled(ue.rnti, configured);
    const Lock lock(mutex);
    ues[ue.rnti] = ue;
}

void TestEnb::remove_from_mac(uint16_t rnti)
{
    const std::lock_guard<std::shared_timed_mutex> whole(between_results);
    mac.ue_rem(rnti);
}

void TestEnb::remove_from_phy(uint16_t rnti)
{
    phy.rem_rnti(rnti);
    const Lock lock(mutex);
    ues.at(rnti).full_buffer = false;
}

uint64_t TestEnb::now() const
{
    return next;
}

void TestEnb::run(uint32_t n_subframes, uint32_t n_threads)
{
    const uint64_t end = next + n_subframes;
    std::mutex turn_mutex;
    std::condition_variable finished;
    std::set<uint64_t> in_work;
    const auto work = [&] {
        std::unique_lock<std::mutex> turn(turn_mutex);
        for (;;) {
            finished.wait(turn,
                          [&] { return in_work.empty() || next < *in_work.begin() + n_threads; });
            if (next == end) {
                return;
            }
            const uint64_t time = next++;
            in_work.insert(time);
            turn.unlock();
            subframe(time);
            turn.lock();
            in_work.erase(time);
            finished.notify_all();
        }
    };
    std::vector<std::thread> threads(n_threads);
    for (std::thread &thread : threads) {
        thread = std::thread(work);
    }
    for (std::thread &thread : threads) {
        thread.join();
    }
}

void TestEnb::run_swapped(uint32_t n_subframes)
{
    for (uint32_t done = 0; done < n_subframes; done += 2, next += 2) {
        subframe(next + 1);
        subframe(next);
    }
}

void TestEnb::drain()
{
    for (auto &entry : ues) {
        entry.second.full_buffer = false;
        mac.dl_rlc_buffer_state(entry.first, DATA_LCID, 0, 0);
    }
    run(50);
}

void TestEnb::subframe(uint64_t time)
{
    const auto tti = static_cast<uint32_t>(time % 10240);
    const uint32_t downlink_tti = TTI_TX(tti), uplink_tti = TTI_RX_ACK(tti);
    std::unique_lock<std::mutex> lock(mutex);
    const std::map<uint16_t, TestUe> present = ues;
    auto grants = uplink_grants[tti % 16];
    lock.unlock();

    grants.resize(setup.n_cells);
    phy.set_ul_grant_available(tti, grants);
    for (uint32_t cell = 0; cell < setup.n_cells; cell++) {
        for (uint32_t index = 0; index < grants[cell].nof_grants; index++) {
            const srsran_dci_ul_t &dci = grants[cell].pusch[index].dci;
            if (present.count(dci.rnti) > 0) {
                receive(tti, cell, present.at(dci.rnti), true, dci.cqi_request);
                mac.ul_crc_info(tti, dci.rnti, cell, true);
            }
        }
    }
    for (const auto &entry : present) {
        receive(tti, 0, entry.second, false, false);
        if (entry.second.full_buffer) {
            mac.dl_rlc_buffer_state(entry.first, DATA_LCID, 1000000, 0);
        }
    }

    phy.clear_tti_pending_ack(uplink_tti);
    for (uint32_t cell = 0; cell < setup.n_cells; cell++) {
        Downlink downlink;
        sched_interface::ul_sched_res_t uplink;
        mac.dl_sched(downlink_tti, cell, downlink);
        mac.ul_sched(uplink_tti, cell, uplink);
        transmit(downlink_tti, cell, downlink);
        grants[cell].nof_grants = 0;
        for (const auto &pusch : uplink.pusch) {
            grants[cell].pusch[grants[cell].nof_grants++].dci = pusch.dci;
        }
    }
    lock.lock();
    uplink_grants[uplink_tti % 16] = grants;
}

/* Makes the calls that srsRAN's PUCCH and PUSCH decoders make. A wrong length fails to decode. */
void TestEnb::receive(uint32_t tti, uint32_t cell, const TestUe &ue, bool pusch, bool csi_request)
{
    srsran_uci_cfg_t uci = {};
    if (phy.fill_uci_cfg(tti, cell, ue.rnti, csi_request, pusch, uci) <= 0) {
        return;
    }
    TestUe::Csi csi = ue.csi(setup.n_prbs, tti, pusch, csi_request);
    srsran_uci_value_t value = {};
    value.ri = ue.rank - 1;
    if (uci.cqi.type == SRSRAN_CQI_TYPE_SUBBAND_HL && uci.cqi.ri_len > 0) {
        uci.cqi.rank_is_not_one = ue.rank > 1;
    }
    const int n_bits = uci.cqi.data_enable || !pusch ? srsran_cqi_size(&uci.cqi) : 0;
    const bool agreed =
        n_bits == static_cast<int>(csi.n_bits) && (!pusch || uci.cqi.ri_len == csi.ri_bits);
    if (uci.cqi.data_enable && agreed) {
        srsran_cqi_value_unpack(&uci.cqi, csi.bits, &value.cqi);
        value.cqi.data_crc = true;
    }
    value.ack.valid = !setup.silent;
    {
        const Lock lock(mutex);
        for (uint32_t bit = 0; value.ack.valid && bit < srsran_uci_cfg_total_ack(&uci); bit++) {
            value.ack.ack_value[bit] = random_below(&random_state, 100) >= setup.nack_percent;
        }
        (agreed ? seen.reports : seen.misread_reports) += csi.ri_bits + csi.n_bits > 0 ? 1 : 0;
    }
    const std::shared_lock<std::shared_timed_mutex> whole(between_results);
    phy.send_uci_data(tti, ue.rnti, cell, uci, value);
}

void TestEnb::take_ack(uint32_t tti, uint16_t rnti, uint32_t cell, uint32_t block, bool ack)
{
    const int bytes = mac.dl_ack_info(tti, rnti, cell, block, ack);
    const Lock lock(mutex);
    if (bytes > 0) {
        const bool first = is_first[std::make_tuple(TTI_SUB(tti, 4), rnti, cell)];
        (ack ? seen.first_acks : seen.first_nacks) += first ? 1 : 0;
        seen.acked_bytes += ack ? static_cast<uint64_t>(bytes) : 0;
    }
}

void TestEnb::transmit(uint32_t tti, uint32_t cell, const Downlink &downlink)
{
    srsran_dl_sf_cfg_t timing = {};
    timing.tti = tti;
    timing.cfi = downlink.cfi;
    for (const sched_interface::dl_sched_data_t &data : downlink.data) {
        const uint16_t rnti = data.dci.rnti;
        phy.set_ack_pending(TTI_TX(tti), cell, data.dci);
        const Lock lock(mutex);
        const TestUe &ue = ues.at(rnti);
        srsran_pdsch_grant_t read = {};
        const char *fault =
            srsran_ra_dl_dci_to_grant(&cells[cell].cell, &timing,
                                      static_cast<srsran_tm_t>(SRSRAN_TM1 + ue.mode - 1), ue.qam256,
                                      &data.dci, &read) == SRSRAN_SUCCESS
                ? fault_of(data, read)
                : "the PHY cannot send this DCI";
        if (fault != nullptr && seen.first_fault.empty()) {
            seen.first_fault = "TTI " + std::to_string(tti) + ": " + fault;
        }
        const bool first = data.nof_pdu_elems[0] + data.nof_pdu_elems[1] > 0;
        is_first[std::make_tuple(tti, rnti, cell)] = first;
        if (first) {
            count_new_grant(seen, cell, data, read);
        } else {
            seen.retransmissions++;
        }
        seen.max_cfi = std::max(seen.max_cfi, downlink.cfi);
    }
}
