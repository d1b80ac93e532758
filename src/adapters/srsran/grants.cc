#include "adapters/srsran/grants.h"

#include "adapters/srsran/library.h"
#include "adapters/srsran/wrap.h"

namespace srsran_adapter
{

using srsenb::rbgmask_t;
using srsenb::sched_ue;
using srsenb::sched_ue_cell;
using srsenb::tbs_info;
using srsran::tti_point;
using Assignment = srsenb::sched_interface::dl_sched_data_t;

namespace
{

struct Placed {
    ltecsi_transmission transmission;
    uint32_t cfi;
};

/* srsenb's scheduler lock guards these: it holds it from allocation until the DCIs are made. */
srsran::bounded_vector<Placed, LTECSI_MAX_GRANTS> placed;
const ltecsi_block *next_block; /* the answer when srsenb next asks for an MCS, if it is ours */

thread_local ltecsi_harq_result failure = LTECSI_HARQ_NACK;

tbs_info size_of(const ltecsi_block &block)
{
    return {static_cast<int>(block.tbs_bits / 8), block.mcs};
}

const Placed *find_placed(uint16_t rnti)
{
    const auto *found = std::find_if(placed.begin(), placed.end(), [rnti](const Placed &grant) {
        return grant.transmission.rnti == rnti;
    });
    return found != placed.end() ? found : nullptr;
}

/* A DCI placed later may have raised the CFI, and with it the code rate. */
ltecsi_transmission fit_to_cfi(const Placed &grant, ltecsi_link_request request, uint32_t min_bytes)
{
    if (request.cfi == grant.cfi) {
        return grant.transmission;
    }
    ltecsi_transmission fitted;
    request.layers = grant.transmission.layers;
    const bool fits = ltecsi_link_choose(Library().enb(), &request, &fitted) == LTECSI_OK &&
                      fitted.blocks[0].tbs_bits / 8 >= min_bytes;
    return fits ? fitted : grant.transmission;
}

void amend_if_changed(const ltecsi_transmission &granted, const Assignment &sent, uint32_t cfi)
{
    ltecsi_amendment amendment = {};
    amendment.cfi = static_cast<uint8_t>(cfi);
    bool changed = false;
    for (size_t block = 0; block < LTECSI_MAX_CODEWORDS; block++) {
        amendment.blocks[block].tbs_bits = 8 * sent.tbs[block];
        amendment.blocks[block].mcs = static_cast<uint8_t>(sent.dci.tb[block].mcs_idx);
        changed = changed || 8 * sent.tbs[block] != granted.blocks[block].tbs_bits;
    }
    if (sent.tbs[0] + sent.tbs[1] == 0) {
        ltecsi_sched_refuse(Library().enb(), granted.rnti, granted.cell);
    } else if (changed) {
        ltecsi_sched_amend(Library().enb(), granted.rnti, granted.cell, &amendment);
    }
}

/* Format 2 on two ports, TS 36.212 Table 5.3.3.1.5-4. A retransmission, or a grant whose second
 * block stayed empty, needs the best precoder for as many layers as it has blocks. */
void set_precoder(Assignment &sent, ltecsi_transmission how, ltecsi_link_request request)
{
    request.layers = sent.tbs[0] > 0 && sent.tbs[1] > 0 ? 2 : 1;
    if (how.layers != request.layers &&
        ltecsi_link_choose(Library().enb(), &request, &how) != LTECSI_OK) {
        return;
    }
    const bool precoded = how.scheme == LTECSI_SCHEME_CLOSED_LOOP && how.layers == request.layers;
    sent.dci.pinfo = static_cast<uint8_t>(precoded ? how.pmi.i2 + (how.layers == 1 ? 1 : 0) : 0);
}

bool has_second_block(sched_ue &ue, uint32_t cell, tti_point sent)
{
    for (uint32_t process = 0; process < sched_ue_cell::SCHED_MAX_HARQ_PROC; process++) {
        const srsenb::dl_harq_proc &harq = ue.get_dl_harq(process, cell);
        if (!harq.is_empty(1) && harq.get_tti() == sent) {
            return true;
        }
    }
    return false;
}

} // namespace

void forget_grants()
{
    placed.clear();
}

void set_harq_ack_heard(bool heard)
{
    failure = heard ? LTECSI_HARQ_NACK : LTECSI_HARQ_DTX;
}

uint32_t rbg_bits(const rbgmask_t &mask)
{
    uint32_t bits = 0;
    for (size_t rbg = 0; rbg < mask.size(); rbg++) {
        bits |= mask.test(rbg) ? 1U << rbg : 0;
    }
    return bits;
}

bool place_grant(srsenb::sf_sched &subframe, sched_ue &ue, const ltecsi_grant &grant, uint32_t cfi)
{
    const srsenb::dl_harq_proc *harq = srsenb::get_dl_newtx_harq(ue, &subframe);
    if (harq == nullptr || placed.full()) {
        return false;
    }
    rbgmask_t mask(subframe.get_dl_mask().size());
    for (size_t rbg = 0; rbg < mask.size(); rbg++) {
        mask.set(rbg, (grant.rbgs >> rbg & 1) != 0);
    }
    next_block = grant.transmission.blocks;
    const srsenb::alloc_result result = subframe.alloc_dl_user(&ue, mask, harq->get_id());
    next_block = nullptr;
    if (result != srsenb::alloc_result::success) {
        return false;
    }
    placed.push_back({grant.transmission, cfi});
    return true;
}

/* alloc_dl_user() asks this, to refuse a block too small for what cannot be segmented. */
SEAM("_ZN6srsenb31compute_mcs_and_tbs_lower_boundERKNS_13sched_ue_cellEN6srsran9tti_pointERKNS3_"
     "14bounded_bitsetILm25ELb1EEE19srsran_dci_format_t",
     tbs_info, least_size,
     (const sched_ue_cell &, tti_point, const rbgmask_t &, srsran_dci_format_t));
tbs_info wrap_least_size(const sched_ue_cell &cell, tti_point tti, const rbgmask_t &mask,
                         srsran_dci_format_t format)
{
    return next_block != nullptr ? size_of(*next_block) : real_least_size(cell, tti, mask, format);
}

/* generate_dl_dci_format() asks this once for each new block. */
SEAM("_ZN6srsenb13cqi_to_tbs_dlERKNS_13sched_ue_cellERKN6srsran14bounded_bitsetILm25ELb1EEEj19"
     "srsran_dci_format_tj",
     tbs_info, block_size,
     (const sched_ue_cell &, const rbgmask_t &, uint32_t, srsran_dci_format_t, uint32_t));
tbs_info wrap_block_size(const sched_ue_cell &cell, const rbgmask_t &mask, uint32_t n_res,
                         srsran_dci_format_t format, uint32_t bytes)
{
    return next_block != nullptr ? size_of(*next_block++)
                                 : real_block_size(cell, mask, n_res, format, bytes);
}

/* Runs for every downlink allocation once the CFI is final, and fills the blocks. */
SEAM("_ZN6srsenb8sched_ue22generate_dl_dci_formatEjPNS_15sched_interface15dl_sched_data_tEN6srsran"
     "9tti_pointEjjRKNS4_14bounded_bitsetILm25ELb1EEE",
     int, make_dci,
     (sched_ue *, uint32_t, Assignment *, tti_point, uint32_t, uint32_t, const rbgmask_t &));
int wrap_make_dci(sched_ue *ue, uint32_t process, Assignment *sent, tti_point tti, uint32_t cell,
                  uint32_t cfi, const rbgmask_t &mask)
{
    const Placed *grant = find_placed(ue->get_rnti());
    if (!in_use() || (grant == nullptr && ue->get_dl_harq(process, cell).is_empty())) {
        return real_make_dci(ue, process, sent, tti, cell, cfi, mask);
    }
    const srsran::interval<uint32_t> bytes = ue->get_requested_dl_bytes(cell);
    ltecsi_link_request request = {};
    request.rnti = ue->get_rnti();
    request.cell = static_cast<uint8_t>(cell);
    request.tti = Library().tti(tti.to_uint());
    request.cfi = static_cast<uint8_t>(cfi);
    request.rbgs = rbg_bits(mask);
    request.bytes = bytes.stop();
    request.fallback = ue->get_dci_format() == SRSRAN_DCI_FORMAT1A;
    const ltecsi_transmission how =
        grant != nullptr ? fit_to_cfi(*grant, request, bytes.start()) : ltecsi_transmission{};

    /* With dl_ri at 1, srsenb fills two new blocks, or retransmits all that were not received. */
    uint32_t &dl_ri = ue->find_ue_carrier(cell)->dl_ri;
    const uint32_t reported_ri = std::exchange(dl_ri, how.layers == 1 ? 0 : 1);
    next_block = grant != nullptr ? how.blocks : nullptr;
    const int sent_bytes = real_make_dci(ue, process, sent, tti, cell, cfi, mask);
    next_block = nullptr;
    dl_ri = reported_ri;

    if (sent->tbs[0] == 0) {
        sent->dci.tb[1].cw_idx = 0; /* a lone block, TS 36.212 Table 5.3.3.1.5-2 */
    }
    if (sent->dci.format == SRSRAN_DCI_FORMAT2) {
        set_precoder(*sent, how, request);
    }
    if (grant != nullptr) {
        amend_if_changed(grant->transmission, *sent, cfi);
    }
    return sent_bytes;
}

/* A PHY thread reports the blocks of one PDSCH in turn; the library takes them together. */
SEAM("_ZN6srsenb8sched_ue12set_ack_infoEN6srsran9tti_pointEjjb", int, take_ack,
     (sched_ue *, tti_point, uint32_t, uint32_t, bool));
int wrap_take_ack(sched_ue *ue, tti_point received, uint32_t cell, uint32_t block, bool ack)
{
    if (in_use() && block < LTECSI_MAX_CODEWORDS) {
        thread_local ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
        results[block] = ack ? LTECSI_HARQ_ACK : failure;
        const tti_point sent = received - FDD_HARQ_DELAY_DL_MS;
        if (block == 1 || !has_second_block(*ue, cell, sent)) {
            const Library library;
            ltecsi_sched_feedback(library.enb(), ue->get_rnti(), cell, library.tti(sent.to_uint()),
                                  results);
        }
    }
    return real_take_ack(ue, received, cell, block, ack);
}

} // namespace srsran_adapter
