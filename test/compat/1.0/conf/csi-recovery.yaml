# A missed RI, and an RRC reconfiguration.
#   ltecsi plan conf/csi-recovery.yaml --to 80
#   ltecsi replay conf/csi-recovery.yaml --state
cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
ues:
  - rnti: 70
    transmissionMode: 4
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 8, ri-ConfigIndex: 162}
events:
  - {tti: 0, rnti: 70, pucch: "0", expect: [{ri: 1}]}
  - {tti: 1, rnti: 70, pucch: 1001 01, expect: [{ri: 1, cqi: [9]}]}
  # After a missed RI the next report may have either length, and its length tells the rank.
  - {tti: 20, rnti: 70, missed: true, expect: [{status: missed}]}
  - {tti: 21, rnti: 70, pucch: 1000 001 1, expect: [{ri: 2, cqi: [8, 7]}]}
  # The old configuration holds until the UE confirms the new one.
  - {tti: 25, rnti: 70, reconfigure: {cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 12, ri-ConfigIndex: 162}}}
  - {tti: 31, rnti: 70, pucch: 1000 000 0, expect: [{ri: 2, cqi: [8, 8]}]}
  - {tti: 38, rnti: 70, confirm: true}
  - {tti: 41, rnti: 70, pucch: 1000 000 0, expect: [{status: not-due}]}
  - {tti: 44, rnti: 70, pucch: "1", expect: [{report: "3", ri: 2}]}
  - {tti: 45, rnti: 70, pucch: 1010 000 1, expect: [{ri: 2, cqi: [10, 10], pmi: 2}]}
