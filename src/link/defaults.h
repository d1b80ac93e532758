/* What stands in for an operation that an adapter leaves out. */
#ifndef LINK_DEFAULTS_H
#define LINK_DEFAULTS_H

#include "link/adapter.h"

void default_estimate(const void *state, const ltecsi_link_options *options,
                      const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                      ltecsi_adapter_estimate *estimate);

ltecsi_adapter_mcs default_pick(const void *state, const ltecsi_link_options *options,
                                const ltecsi_adapter_link *link,
                                const ltecsi_adapter_request *request);

#endif
