/* The library's grants on their way through srsenb: into its grid, its DCIs, and back as ACKs. */
#ifndef ADAPTERS_SRSRAN_GRANTS_H
#define ADAPTERS_SRSRAN_GRANTS_H

#include "ltecsi/sched.h"

#include "srsenb/hdr/stack/mac/schedulers/sched_base.h"

namespace srsran_adapter
{

/* Call before each subframe of each cell. */
void forget_grants();

/* False if srsenb refuses the grant, mostly for want of room on the PDCCH or the PUCCH. */
bool place_grant(srsenb::sf_sched &subframe, srsenb::sched_ue &ue, const ltecsi_grant &grant,
                 uint32_t cfi);

/* Whether the PHY detected the HARQ-ACK that this thread is about to pass to srsenb's MAC, which
 * itself does not tell silence from a NACK. */
void set_harq_ack_heard(bool heard);

uint32_t rbg_bits(const srsenb::rbgmask_t &mask);

} // namespace srsran_adapter

#endif
