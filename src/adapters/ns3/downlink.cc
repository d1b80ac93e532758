#include "adapters/ns3/downlink.h"

#include "ltecsi/csi.h"
#include "ltecsi/tables.h"

#include <ns3/abort.h>
#include <ns3/lte-common.h>
#include <ns3/lte-ffr-sap.h>

#include <algorithm>

namespace ns3_adapter
{
namespace
{

/* ns-3's RRC has SRS indices for 320 UEs; some more may be in random access. */
constexpr uint32_t MAX_UES = 1024;

/* ns-3 has no limit on DCIs, and decodes MCS 28 in every subframe. With two ports, only a control
 * region of one symbol keeps that MCS below the code rate of 0.93. */
constexpr uint8_t CFI = 1;
constexpr uint8_t TOP_MCS = 28;

void require(ltecsi_status status, const ltecsi_error &error)
{
    NS_ABORT_MSG_IF(status != LTECSI_OK, "ltecsi: " << ltecsi_status_name(status) << ": "
                                                    << error.field << ": " << error.reason);
}

/* ns-3 has no precoders: a mode is a number of layers, and a gain that its CQI includes. */
ltecsi_ue_config ue_config(uint16_t rnti, uint8_t layers)
{
    ltecsi_ue_config config = {};
    config.rnti = rnti;
    config.pcell.transmission_mode = layers == 2 ? 3 : 2;
    return config;
}

/* ns-3 counts a transmission's code bits by its MCS, not by its PRBs. A retransmission on fewer
 * PRBs must therefore name a higher MCS, or it would be credited with bits that were never sent. */
uint8_t mcs_holding(uint32_t tbs_bits, uint32_t n_prbs, uint8_t least)
{
    for (uint8_t mcs = least; mcs < TOP_MCS; mcs++) {
        ltecsi_mcs_entry entry = {};
        ltecsi_mcs_lookup(LTECSI_MCS_64QAM, mcs, &entry);
        if (ltecsi_tbs(entry.tbs_index, n_prbs, 1) >= tbs_bits) {
            return mcs;
        }
    }
    return TOP_MCS;
}

} // namespace

Downlink::Downlink(uint16_t n_prbs, const policy &options) : m_n_prbs(n_prbs)
{
    ltecsi_cell_config cell = {};
    cell.n_prbs = static_cast<uint8_t>(n_prbs);
    cell.crs_ports = 2; /* any UE may change to two layers */
    ltecsi_enb_config config = {};
    config.cells = &cell;
    config.n_cells = 1;
    config.max_ues = MAX_UES;

    ltecsi_sched_options sched = options.sched;
    ltecsi_link_options link = options.link;
    sched.host_pdcch = true;
    sched.host_harq = false;
    sched.retransmit_alone = true; /* new data in one block empties both of the MAC's buffers */
    link.reported_rank = true;     /* a lone layer has no better SINR in ns-3 */

    ltecsi_error error = {};
    ltecsi_enb *enb = nullptr;
    require(ltecsi_enb_create(&config, &enb, &error), error);
    m_enb.reset(enb);
    require(ltecsi_sched_configure(enb, &sched, &error), error);
    require(policy_set_slices(&options, enb, &error), error);
    require(ltecsi_link_configure(enb, &link, &error), error);
}

Downlink::Ue *Downlink::find(uint16_t rnti)
{
    const auto found = m_ues.find(rnti);
    return found == m_ues.end() ? nullptr : &found->second;
}

Channels *Downlink::channels_of(uint16_t rnti)
{
    Ue *ue = find(rnti);
    return ue ? &ue->channels : nullptr;
}

uint32_t Downlink::layers_of(uint16_t rnti) const
{
    const auto found = m_ues.find(rnti);
    return found == m_ues.end() ? 0 : found->second.layers;
}

void Downlink::configure_ue(uint16_t rnti, uint8_t mode)
{
    const uint8_t layers = ns3::TransmissionModesLayers::TxMode2LayerNum(mode);
    const ltecsi_ue_config config = ue_config(rnti, layers);
    ltecsi_error error = {};
    Ue *ue = find(rnti);
    if (!ue) {
        require(ltecsi_ue_add(m_enb.get(), &config, &error), error);
        m_ues.emplace(rnti, Ue{Channels(m_enb.get(), rnti), layers});
    } else if (ue->layers != layers) {
        require(ltecsi_ue_reconfigure(m_enb.get(), &config, &error), error);
        require(ltecsi_ue_confirm(m_enb.get(), rnti), error);
        ue->layers = layers;
    }
}

void Downlink::release_ue(uint16_t rnti)
{
    ltecsi_ue_remove(m_enb.get(), rnti);
    m_ues.erase(rnti);
}

void Downlink::set_slice(uint16_t rnti, uint32_t id)
{
    ltecsi_ue_qos qos = {};
    qos.slice = id;
    ltecsi_error error = {};
    require(ltecsi_sched_set_ue_qos(m_enb.get(), rnti, &qos, &error), error);
}

/* ns-3 numbers the subframes of a frame from 1. */
ltecsi_tti Downlink::tti_of(uint16_t sfn_sf) const
{
    return ltecsi_tti_from_sfn(m_now, sfn_sf >> 4, (sfn_sf & 0xFU) - 1);
}

/* The RI is always 1 and both layers have the same CQI, so the mode decides the rank. A subband
 * report has no wideband CQI, so it takes that of the last wideband report. */
void Downlink::submit(const Ue &ue, const ns3::CqiListElement_s &cqi, ltecsi_tti tti)
{
    ltecsi_report report = {};
    report.type = LTECSI_TYPE_4;
    report.fields = LTECSI_FIELD_RI | LTECSI_FIELD_CQI;
    report.rank = ue.layers;
    report.n_codewords = 1;
    report.cqi[0] = ue.wideband_cqi.value_or(0);
    if (cqi.m_cqiType == ns3::CqiListElement_s::A30) {
        const auto &rbgs = cqi.m_sbMeasResult.m_higherLayerSelected;
        report.type = LTECSI_MODE_3_0;
        report.fields |= LTECSI_FIELD_SUBBAND_CQI;
        report.subband_prbs = static_cast<uint8_t>(ltecsi_rbg_size(m_n_prbs));
        report.n_subbands = static_cast<uint8_t>(ltecsi_rbg_count(m_n_prbs));
        for (size_t rbg = 0; rbg < report.n_subbands; rbg++) {
            report.subband_cqi[0][rbg] =
                rbg < rbgs.size() ? rbgs[rbg].m_sbCqi.at(0) : report.cqi[0];
        }
    }
    require(ltecsi_csi_submit(m_enb.get(), cqi.m_rnti, tti, &report), {"CQI", "refused"});
}

void Downlink::take_cqi(const ns3::FfMacSchedSapProvider::SchedDlCqiInfoReqParameters &reports)
{
    /* The MAC passes on what arrived in the subframe before. */
    const ltecsi_tti tti = tti_of(reports.m_sfnSf) - 1;
    const auto &list = reports.m_cqiList;
    for (auto cqi = list.begin(); cqi != list.end(); ++cqi) {
        Ue *ue = find(cqi->m_rnti);
        if (!ue) {
            continue; /* it was released while the report was on its way */
        }
        if (cqi->m_cqiType == ns3::CqiListElement_s::P10) {
            ue->wideband_cqi = cqi->m_wbCqi.at(0);
        }
        /* The two reports of one measurement come together, and must count only once. */
        const bool more_follows = cqi + 1 != list.end() && cqi[1].m_rnti == cqi->m_rnti;
        if (ue->wideband_cqi && !more_follows) {
            submit(*ue, *cqi, tti);
        }
    }
}

void Downlink::take_feedback(const ns3::DlInfoListElement_s &feedback)
{
    const Ue *ue = find(feedback.m_rnti);
    if (!ue) {
        return;
    }
    ltecsi_harq_result results[LTECSI_MAX_CODEWORDS] = {};
    const size_t n_blocks = std::min<size_t>(feedback.m_harqStatus.size(), LTECSI_MAX_CODEWORDS);
    for (size_t block = 0; block < n_blocks; block++) {
        const auto status = feedback.m_harqStatus[block];
        results[block] = status == ns3::DlInfoListElement_s::ACK    ? LTECSI_HARQ_ACK
                         : status == ns3::DlInfoListElement_s::NACK ? LTECSI_HARQ_NACK
                                                                    : LTECSI_HARQ_DTX;
    }
    const ltecsi_tti sent = ue->processes.at(feedback.m_harqProcessId).sent;
    ltecsi_sched_feedback(m_enb.get(), feedback.m_rnti, 0, sent, results);
}

/* ns-3's PHY takes every RBG as whole, so a short last one cannot be granted. */
uint32_t Downlink::reserved_rbgs(ns3::LteFfrSapProvider &reuse) const
{
    const uint32_t whole_rbgs = m_n_prbs / ltecsi_rbg_size(m_n_prbs);
    uint32_t reserved = whole_rbgs < ltecsi_rbg_count(m_n_prbs) ? 1U << whole_rbgs : 0;
    const std::vector<bool> taken = reuse.GetAvailableDlRbg(); /* true means not available */
    for (size_t rbg = 0; rbg < std::min<size_t>(taken.size(), whole_rbgs); rbg++) {
        reserved |= static_cast<uint32_t>(taken[rbg]) << rbg;
    }
    return reserved;
}

/* Frequency reuse moves a UE between parts of the band without telling the scheduler. */
void Downlink::bar_rbgs(ns3::LteFfrSapProvider &reuse)
{
    const auto whole_rbgs = static_cast<int>(m_n_prbs / ltecsi_rbg_size(m_n_prbs));
    for (auto &[rnti, ue] : m_ues) {
        uint32_t barred = 0;
        for (int rbg = 0; rbg < whole_rbgs; rbg++) {
            barred |= static_cast<uint32_t>(!reuse.IsDlRbgAvailableForUe(rbg, rnti)) << rbg;
        }
        ltecsi_sched_bar_rbgs(m_enb.get(), rnti, 0, barred);
    }
}

std::optional<ns3::BuildDataListElement_s> Downlink::build(const ltecsi_grant &grant)
{
    const ltecsi_transmission &sent = grant.transmission;
    const size_t n_blocks = sent.blocks[1].tbs_bits != 0 ? 2 : 1;
    const bool is_new = grant.contents[n_blocks - 1].attempt == 1;
    Ue &ue = m_ues.at(sent.rnti);

    ns3::BuildDataListElement_s data;
    data.m_rnti = sent.rnti;
    /* The MAC resends a whole block for each row, and reads nothing in it. */
    data.m_rlcPduList = is_new ? ue.channels.fill(grant) : OpportunityRows{Opportunities(n_blocks)};
    if (data.m_rlcPduList.empty()) {
        return std::nullopt;
    }

    ns3::DlDciListElement_s &dci = data.m_dci;
    dci.m_rnti = sent.rnti;
    dci.m_resAlloc = 0;
    dci.m_rbBitmap = grant.rbgs;
    dci.m_harqProcess = grant.dci.harq_process;
    Process &process = ue.processes.at(dci.m_harqProcess);
    process.sent = sent.tti;
    for (size_t block = 0; block < n_blocks; block++) {
        /* ns-3 has no MCS 29-31; its NDI does not toggle, and its RV counts the attempts. */
        if (is_new) {
            process.first_mcs[block] = sent.blocks[block].mcs;
        }
        dci.m_mcs.push_back(
            mcs_holding(sent.blocks[block].tbs_bits, sent.n_prbs, process.first_mcs[block]));
        dci.m_tbsSize.push_back(static_cast<uint16_t>(sent.blocks[block].tbs_bits / 8));
        dci.m_ndi.push_back(is_new);
        dci.m_rv.push_back(static_cast<uint8_t>(std::max(grant.contents[block].attempt - 1, 0)));
    }
    return data;
}

std::vector<ns3::BuildDataListElement_s>
Downlink::schedule(const ns3::FfMacSchedSapProvider::SchedDlTriggerReqParameters &trigger,
                   ns3::LteFfrSapProvider &reuse)
{
    m_now = tti_of(trigger.m_sfnSf);
    for (const ns3::DlInfoListElement_s &feedback : trigger.m_dlInfoList) {
        take_feedback(feedback);
    }

    bar_rbgs(reuse);
    ltecsi_subframe subframe = {};
    subframe.tti = m_now;
    subframe.cfi = CFI;
    subframe.reserved_rbgs = reserved_rbgs(reuse);
    require(ltecsi_sched_run(m_enb.get(), &subframe, &m_schedule), {"subframe", "refused"});

    std::vector<ns3::BuildDataListElement_s> list;
    list.reserve(m_schedule.n_grants);
    for (uint32_t index = 0; index < m_schedule.n_grants; index++) {
        const ltecsi_grant &grant = m_schedule.grants[index];
        if (auto data = build(grant)) {
            data->m_dci.m_tpc = reuse.GetTpc(data->m_rnti);
            list.push_back(std::move(*data));
        } else {
            ltecsi_sched_refuse(m_enb.get(), grant.transmission.rnti, 0);
        }
    }
    return list;
}

} // namespace ns3_adapter
