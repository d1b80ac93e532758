/*
 * Changes to the eNB's UEs that neither allocate nor free. Each puts the setups that it no longer
 * needs on the list `retired`; that includes the one it was given, if it fails.
 */
#ifndef RUNTIME_UE_TABLE_H
#define RUNTIME_UE_TABLE_H

#include "runtime/enb.h"

ltecsi_status ue_table_add(ltecsi_enb *enb, ue_setup *setup, ue_setup **retired);
ltecsi_status ue_table_reconfigure(ltecsi_enb *enb, ue_setup *setup, ue_setup **retired);
ltecsi_status ue_table_confirm(ltecsi_enb *enb, uint16_t rnti, ue_setup **retired);
ltecsi_status ue_table_cancel(ltecsi_enb *enb, uint16_t rnti, ue_setup **retired);
ltecsi_status ue_table_remove(ltecsi_enb *enb, uint16_t rnti, ue_setup **retired);

#endif
