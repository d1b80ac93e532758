/* CSI from a fuzzer's bytes, and what must hold of whatever the receiver accepts. */
#ifndef TEST_FUZZ_REPORTS_H
#define TEST_FUZZ_REPORTS_H

#include "fuzz/input.h"
#include "ltecsi/encode.h"

ltecsi_uplink reports_take_uplink(input *in);

/* Gives the indication its bits, mostly as many as are due. Each part is an allocation of just its
 * size, so that a sanitizer sees a read past it. */
void reports_take_bits(input *in, const ltecsi_enb *enb, const ltecsi_expectation *expected,
                       ltecsi_indication *indication);
void reports_free_bits(ltecsi_indication *indication);

/* The report's values, and the state that they have led to, are allowed by the configuration. */
void reports_require_legal(const ltecsi_enb *enb, uint16_t rnti, const ltecsi_report *report);

#endif
