# A small cell under a macro cell that is silent in two subframes of eight (almost blank subframes).
# The UEs report CSI for each kind of subframe, so that those at the edge are served while the macro
# cell is silent, and the others in between. Compare with one CSI for all subframes:
#
#   build/ltecsi sim conf/gain-subframe-sets.yaml
#   build/ltecsi sim conf/gain-subframe-sets.yaml --set link.first_set_only=true
name: subframe-sets
warmup_s: 0.5

cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}

profiles:
  two-sets:
    transmissionMode: 4
    simultaneousAckNackAndCQI: true
    csi-SubframePatternConfig:
      csi-MeasSubframeSet1: &silent "1100000011000000110000001100000011000000"
      csi-MeasSubframeSet2: "0011111100111111001111110011111100111111"
    cqi-ReportPeriodic:
      {cqi-pmi-ConfigIndex: 7, ri-ConfigIndex: 322, cqi-pmi-ConfigIndex2: 12, ri-ConfigIndex2: 322}

ues:
  - rnti: 1
    name: centre
    count: 2
    profile: two-sets
    channel: {snr_db: 24, interferer: {inr_db: 6, almost_blank: *silent}}
  - rnti: 3
    name: edge
    count: 2
    profile: two-sets
    channel: {snr_db: 16, interferer: {inr_db: 18, almost_blank: *silent}}
