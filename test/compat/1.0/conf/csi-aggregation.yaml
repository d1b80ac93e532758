# Carrier aggregation: reports of several cells in one subframe (TS 36.213 7.2.1, 7.2.2, 10.1.1).
#   ltecsi plan conf/csi-aggregation.yaml --to 40
cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
profiles:
  two-carriers:
    ue-Category: 6
    transmissionMode: 2
    cqi-ReportModeAperiodic: rm10
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 2}  # every 5 ms
    aperiodicCSI-Trigger: {trigger1: "11000000", trigger2: "01000000"}  # the PCell is leftmost
    sCells:
      - sCellIndex: 1
        cell: 1
        transmissionMode: 2
        cqi-ReportModeAperiodic: rm10
        cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7}  # every 10 ms, along with the PCell's
ues:
  - {rnti: 70, name: one report at a time, profile: two-carriers}
  - rnti: 71
    name: several on PUCCH format 5
    profile: two-carriers
    multiCSI: {format: 5, maximumPayloadCoderate: 3}
events:
  # Without multiCSI the PCell always wins, so only an aperiodic report tells of the SCell.
  - {tti: 0, rnti: 70, pucch: "1010", expect: [{serving_cell: 0, cqi: [10]}]}
  - tti: 4
    rnti: 70
    pusch: {request: 2, cqi: 1010 0110}
    expect: [{serving_cell: 0, report: 1-0, cqi: [10]}, {serving_cell: 1, report: 1-0, cqi: [6]}]
  - tti: 10
    rnti: 71
    pucch: 1100 0101
    expect: [{serving_cell: 0, cqi: [12]}, {serving_cell: 1, cqi: [5]}]
  # A deactivated SCell reports nothing.
  - {tti: 18, rnti: 71, deactivate: [1]}
  - {tti: 20, rnti: 71, pucch: "1100", expect: [{serving_cell: 0, cqi: [12]}]}
  - {tti: 28, rnti: 71, activate: [1]}
