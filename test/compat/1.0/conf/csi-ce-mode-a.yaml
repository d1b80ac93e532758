# A BL/CE UE in CE mode A, which hops between two narrowbands (TS 36.213 7.2.1). The library takes its
# CSI, and ltecsi_ce_choose() gives the MCS and repetitions. Its MPDCCH is the host's to schedule, so
# in `ltecsi sim` only the other UE gets data.
#   ltecsi replay conf/csi-ce-mode-a.yaml --state
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
ues:
  - rnti: 70
    ce-Mode: ce-ModeA
    csi-NumRepetitionCE: sf4
    mpdcch_narrowbands: [0, 3]
    transmissionMode: 6
    cqi-ReportModeAperiodic: rm20
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7}
    channel: {snr_db: -8}
  - {rnti: 71, transmissionMode: 2, cqi-ReportModeAperiodic: rm30}
events:
  - {tti: 0, rnti: 70, pucch: 0101 10, expect: [{report: "2", cqi: [5], pmi: 2}]}
  # The wideband CQI, two more on the better narrowband, and which that is.
  - {tti: 4, rnti: 70, pusch: {cqi: 0101 01 1}, expect: [{report: 2-0, selected: {subbands: [3], cqi: [7]}}]}
