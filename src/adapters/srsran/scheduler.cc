/*
 * Takes the place of srsenb's round-robin scheduler. With every method of that class defined
 * here, the linker leaves srsenb's own in its archive, and scheduler.policy = time_rr selects ours.
 */
#include "adapters/srsran/grants.h"
#include "adapters/srsran/library.h"

#include "srsenb/hdr/stack/mac/schedulers/sched_time_pf.h"
#include "srsenb/hdr/stack/mac/schedulers/sched_time_rr.h"

namespace srsran_adapter
{
namespace
{

using srsenb::sched_ue;
using srsenb::sched_ue_list;
using srsenb::sf_sched;
using Rntis = srsran::bounded_vector<uint16_t, SRSENB_MAX_UES>;

/* How often the RBGs of refused grants are offered to others. By then the PDCCH is full, and
 * srsenb tries every arrangement of it before each refusal. */
constexpr int MAX_ROUNDS = 4;

/* The uplink stays with srsenb's proportional-fair scheduler. */
std::unique_ptr<srsenb::sched_time_pf> &uplink(uint32_t cell)
{
    static auto *const all = new std::unique_ptr<srsenb::sched_time_pf>[LTECSI_MAX_CELLS];
    return all[cell];
}

/* On its first RBGs or not at all: its size follows their PRBs, and the last RBG may be short. */
void retransmit(sf_sched &subframe, sched_ue &ue)
{
    if (const srsenb::dl_harq_proc *harq = srsenb::get_dl_retx_harq(ue, &subframe)) {
        subframe.alloc_dl_user(&ue, harq->get_rbgmask(), harq->get_id());
    }
}

/* srsenb fills the blocks, so the library need only tell three kinds of bytes apart: those that
 * cannot be segmented, other signalling, and data. False if it does not know the UE. */
bool report_buffers(ltecsi_enb *enb, sched_ue &ue, uint32_t cell)
{
    uint32_t rest = ue.get_pending_dl_bytes(cell), signalling = 0, data = 0;
    for (uint32_t lcid = 1; rest > 0 && lcid < srsenb::sched_interface::MAX_LC; lcid++) {
        const auto bytes =
            static_cast<uint32_t>(ue.lch_handler.get_dl_tx_total_with_overhead(lcid));
        (lcid < LTECSI_FIRST_DATA_BEARER ? signalling : data) += bytes;
        rest -= bytes;
    }
    const uint16_t rnti = ue.get_rnti();
    ltecsi_sched_set_buffer(enb, rnti, 0, rest, LTECSI_NEVER);
    ltecsi_sched_set_buffer(enb, rnti, 1, signalling, LTECSI_NEVER);
    ltecsi_sched_set_buffer(enb, rnti, LTECSI_FIRST_DATA_BEARER, data, LTECSI_NEVER);
    return ltecsi_sched_set_fallback(enb, rnti, ue.get_dci_format() == SRSRAN_DCI_FORMAT1A) ==
           LTECSI_OK;
}

/* True if srsenb took every grant. */
bool grant_free_rbgs(const Library &library, sched_ue_list &ues, sf_sched &subframe,
                     const Rntis &unavailable)
{
    ltecsi_subframe request = {};
    request.cell = static_cast<uint8_t>(subframe.get_enb_cc_idx());
    request.tti = library.tti(subframe.get_tti_tx_dl().to_uint());
    request.cfi = static_cast<uint8_t>(subframe.tti_alloc.get_cfi());
    request.reserved_rbgs = rbg_bits(subframe.get_dl_mask());
    request.unavailable = unavailable.data();
    request.n_unavailable = static_cast<uint32_t>(unavailable.size());

    static ltecsi_schedule schedule; /* large; the library's lock guards it */
    const ltecsi_status status = ltecsi_sched_run(library.enb(), &request, &schedule);
    if (status != LTECSI_OK) {
        logger().warning("ltecsi: no grants in this subframe: %s", ltecsi_status_name(status));
        return true;
    }
    bool all_placed = true;
    for (uint32_t index = 0; index < schedule.n_grants; index++) {
        const ltecsi_grant &grant = schedule.grants[index];
        const uint16_t rnti = grant.transmission.rnti;
        const bool present = ues.contains(rnti);
        if (!present || !place_grant(subframe, *ues[rnti], grant, schedule.cfi)) {
            ltecsi_sched_refuse(library.enb(), rnti, request.cell);
            all_placed = false;
        }
        if (!present) { /* the MAC drops a UE some subframes before the PHY does */
            ltecsi_ue_remove(library.enb(), rnti);
        }
    }
    return all_placed;
}

void schedule_downlink(sched_ue_list &ues, sf_sched &subframe)
{
    const Library library;
    forget_grants();
    Rntis unavailable, unknown;
    for (auto &entry : ues) {
        sched_ue &ue = *entry.second;
        retransmit(subframe, ue);
        if (srsenb::get_dl_newtx_harq(ue, &subframe) == nullptr) {
            unavailable.push_back(entry.first);
        } else if (!report_buffers(library.enb(), ue, subframe.get_enb_cc_idx())) {
            unknown.push_back(entry.first);
        }
    }
    for (int round = 0; round < MAX_ROUNDS; round++) {
        if (grant_free_rbgs(library, ues, subframe, unavailable)) {
            break;
        }
    }
    /* UEs whose configuration the library refused take turns at what is left. */
    for (size_t turn = 0; turn < unknown.size(); turn++) {
        sched_ue &ue = *ues[unknown[(subframe.get_tti_rx().to_uint() + turn) % unknown.size()]];
        srsenb::try_dl_newtx_alloc_greedy(subframe, ue, *srsenb::get_dl_newtx_harq(ue, &subframe));
    }
}

} // namespace
} // namespace srsran_adapter

namespace srsenb
{

sched_time_rr::sched_time_rr(const sched_cell_params_t &cell_params_,
                             const sched_interface::sched_args_t & /* sched_args */)
    : cc_cfg(&cell_params_)
{
    srsran_adapter::add_cell(*cc_cfg);
    srsran_adapter::uplink(cc_cfg->enb_cc_idx) =
        std::make_unique<sched_time_pf>(*cc_cfg, sched_interface::sched_args_t{});
}

void sched_time_rr::sched_dl_users(sched_ue_list &ue_db, sf_sched *tti_sched)
{
    srsran_adapter::schedule_downlink(ue_db, *tti_sched);
}

void sched_time_rr::sched_ul_users(sched_ue_list &ue_db, sf_sched *tti_sched)
{
    srsran_adapter::uplink(cc_cfg->enb_cc_idx)->sched_ul_users(ue_db, tti_sched);
}

} // namespace srsenb
