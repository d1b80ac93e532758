# Carrier aggregation. Two UEs use both carriers from one buffer, and count once for fairness; a
# third has only the first carrier, which the scheduler then leaves mostly to it. Compare with the
# SCells deactivated:
#
#   build/ltecsi sim conf/gain-carriers.yaml
#   build/ltecsi sim conf/gain-carriers.yaml --set activate_scells=false
name: carriers
warmup_s: 0.5

cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
  - {dl-Bandwidth: 100, antennaPortsCount: 2}

ues:
  - rnti: 1
    name: two carriers
    count: 2
    ue-Category: 6
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31
    pucch-Format: channelSelection
    sCells:
      - {sCellIndex: 1, cell: 1, transmissionMode: 4, cqi-ReportModeAperiodic: rm31}
    channel: {snr_db: 20, scell_gain_db: [-4]}
  - rnti: 3
    name: one carrier
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31
    channel: {snr_db: 20}
