/* ltecsi: CSI receiver, link adaptation and downlink scheduler for an LTE eNB. */
#ifndef LTECSI_LTECSI_H
#define LTECSI_LTECSI_H

#include "ltecsi/adapter.h"
#include "ltecsi/base.h"
#include "ltecsi/codebook.h"
#include "ltecsi/config.h"
#include "ltecsi/csi.h"
#include "ltecsi/dci.h"
#include "ltecsi/drx.h"
#include "ltecsi/enb.h"
#include "ltecsi/encode.h"
#include "ltecsi/harq_ack.h"
#include "ltecsi/link.h"
#include "ltecsi/mailbox.h"
#include "ltecsi/pdsch.h"
#include "ltecsi/planning.h"
#include "ltecsi/policy.h"
#include "ltecsi/pool.h"
#include "ltecsi/report.h"
#include "ltecsi/sched.h"
#include "ltecsi/slices.h"
#include "ltecsi/tables.h"
#include "ltecsi/uplink.h"

#endif
