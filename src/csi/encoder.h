/* The calls of ltecsi/encode.h for one UE. */
#ifndef CSI_ENCODER_H
#define CSI_ENCODER_H

#include "csi/ue.h"

ltecsi_status encoder_shape(const csi_ue *ue, const ltecsi_expected_report *expected,
                            ltecsi_report_shape *shape);

ltecsi_status encoder_encode(const csi_ue *ue, const ltecsi_expectation *expectation,
                             const ltecsi_report *reports, ltecsi_payload *payload);

#endif
