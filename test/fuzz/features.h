/* Features that the generator of configurations lacks, and that no single byte would turn on. */
#ifndef TEST_FUZZ_FEATURES_H
#define TEST_FUZZ_FEATURES_H

#include "fuzz/input.h"
#include "ltecsi/config.h"

/* Adds one to a serving cell of `ue`, and takes away most of what conflicts with it. */
void features_add(input *in, ltecsi_ue_config *ue, ltecsi_serving_cell_config *serving);

#endif
