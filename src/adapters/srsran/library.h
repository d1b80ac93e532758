/* The one ltecsi_enb of a srsenb process, which its stack thread and PHY threads share. */
#ifndef ADAPTERS_SRSRAN_LIBRARY_H
#define ADAPTERS_SRSRAN_LIBRARY_H

#include "ltecsi/csi.h"
#include "ltecsi/sched.h"

#include "srsenb/hdr/stack/mac/sched_lte_common.h"

#include <mutex>

namespace srsran_adapter
{

/* Called for each cell in turn as srsenb starts. A bad policy file ends the process. */
void add_cell(const srsenb::sched_cell_params_t &cell);

/* False while srsenb runs its own scheduler: every seam then only calls the original. */
bool in_use();

srslog::basic_logger &logger();

/*
 * Sole access to the library for as long as it lives. srsenb may hold any of its own locks when it
 * comes here, so nothing that takes one of them may be called meanwhile.
 */
class Library
{
  public:
    Library();
    ltecsi_enb *enb() const;
    const ltecsi_cell_config &cell(uint32_t index) const;

    /* From srsenb's count, which wraps every 10.24 s. */
    ltecsi_tti tti(uint32_t wrapped) const;
    ltecsi_tti latest_tti() const;

  private:
    std::lock_guard<std::mutex> lock;
};

} // namespace srsran_adapter

#endif
