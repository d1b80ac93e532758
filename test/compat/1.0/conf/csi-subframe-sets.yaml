# Two CSI subframe sets, as under a neighbour's almost blank subframes (TS 36.213 7.2). Each set has
# its own reports, state and CQI table.
#   ltecsi replay conf/csi-subframe-sets.yaml --state
cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
ues:
  - rnti: 70
    ue-Category: 11
    transmissionMode: 3
    altCQI-Table: csi-SubframeSet1  # 256QAM only where the neighbour is silent
    csi-SubframePatternConfig:
      csi-MeasSubframeSet1: 11000000 11000000 11000000 11000000 11000000
      csi-MeasSubframeSet2: 00111111 00111111 00111111 00111111 00111111
    cqi-ReportPeriodic:
      cqi-pmi-ConfigIndex: 8
      ri-ConfigIndex: 162
      cqi-pmi-ConfigIndex2: 13
      ri-ConfigIndex2: 162
events:
  - {tti: 0, rnti: 70, pucch: "1", expect: [{set: 0, report: "3", ri: 2}]}
  - {tti: 1, rnti: 70, pucch: "1101", expect: [{set: 0, report: "4", ri: 2, cqi: [13]}]}
  - {tti: 5, rnti: 70, pucch: "0", expect: [{set: 1, report: "3", ri: 1}]}
  - {tti: 6, rnti: 70, pucch: "0100", expect: [{set: 1, report: "4", ri: 1, cqi: [4]}]}
