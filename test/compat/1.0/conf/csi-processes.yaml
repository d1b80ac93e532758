# TM10 with a CSI process for each of two transmission points (TS 36.213 7.2.1 and 7.2.2).
#   ltecsi plan conf/csi-processes.yaml --to 40
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
ues:
  - rnti: 70
    transmissionMode: 10
    csi-Processes:
      - &point
        csi-ProcessId: 1
        csi-RS-Ports: 2
        pmi-RI-Report: true
        cqi-ReportModeAperiodic: rm11
        trigger01: true
        trigger10: true
        cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 8, ri-ConfigIndex: 162}
      - <<: *point
        csi-ProcessId: 2
        ri-Ref-CSI-ProcessId: 1  # it follows the rank of process 1
        trigger01: false
        cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 13, ri-ConfigIndex: 167}
events:
  # Both RIs are due. The lower process id wins, and process 2 takes over its rank.
  - {tti: 0, rnti: 70, pucch: "1", expect: [{process: 1, report: "3", ri: 2}]}
  - {tti: 1, rnti: 70, pucch: 1011 000 0, expect: [{process: 1, ri: 2, cqi: [11, 11], pmi: 1}]}
  - {tti: 6, rnti: 70, pucch: 0111 001 1, expect: [{process: 2, ri: 2, cqi: [7, 6], pmi: 2}]}
  # The request 10 triggers both processes, and each part holds their reports in turn.
  - tti: 14
    rnti: 70
    pusch: {request: 2, ri: 0 0, cqi: 1101 10  1000 01}
    expect:
      - {process: 1, report: 1-1, ri: 1, cqi: [13], pmi: 2}
      - {process: 2, report: 1-1, ri: 1, cqi: [8], pmi: 1}
