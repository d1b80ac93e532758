# FD-MIMO class B: the eNB beamforms several CSI-RS resources, and the UE names the best with the
# CRI: types 7 to 10 (TS 36.213 7.2.2).
#   ltecsi replay conf/csi-class-b.yaml
cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
profiles:
  beams: {transmissionMode: 9, pmi-RI-Report: true, eMIMO-Type: beamformed}
ues:
  - rnti: 70
    name: four beams of 2 ports
    profile: beams
    csi-RS-Ports: [2, 2, 2, 2]
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 8, ri-ConfigIndex: 162, cri-ConfigIndex: 1}
  - rnti: 71
    name: two beams of 8 ports
    profile: beams
    csi-RS-Ports: [8, 8]
    cqi-ReportPeriodic:
      cqi-pmi-ConfigIndex: 10
      ri-ConfigIndex: 162
      cri-ConfigIndex: 1
      cqi-FormatIndicatorPeriodic: {widebandCQI: {csi-ReportMode: submode1}}
  - rnti: 72
    name: the same with subbands
    profile: beams
    csi-RS-Ports: [8, 8]
    cqi-ReportPeriodic:
      cqi-pmi-ConfigIndex: 2
      ri-ConfigIndex: 1
      cri-ConfigIndex: 0
      cqi-FormatIndicatorPeriodic: {subbandCQI: {k: 1, periodicityFactor: 2}}
  - rnti: 73
    name: four beams of 1 port
    profile: beams
    pmi-RI-Report: false
    csi-RS-Ports: [1, 1, 1, 1]
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 14, cri-ConfigIndex: 162}
events:
  # The CRI comes first, then the RI and what is coded with it.
  - {tti: 0, rnti: 70, pucch: 10 0, expect: [{report: "7", cri: 2, ri: 1}]}
  - {tti: 1, rnti: 70, pucch: 1011 01, expect: [{report: "2", cqi: [11], pmi: 1}]}
  - {tti: 2, rnti: 71, pucch: 1 1011, expect: [{report: "8", cri: 1, ri: 2, i1: 6}]}
  - {tti: 6, rnti: 73, pucch: "11", expect: [{report: "10", cri: 3}]}
  - {tti: 19, rnti: 72, pucch: 1 0 1, expect: [{report: "9", cri: 1, ri: 1, pti: 1}]}
