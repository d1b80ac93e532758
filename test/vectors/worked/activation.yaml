# Multi-shot and aperiodic CSI-RS: the CRI counts activated resources, or the request names one.
# TS 36.213 7.2, 7.2.1, 7.2.8, Tables 7.2.1-1F, -1H and -1I; TS 36.212 Tables 5.2.2.6.1-2, -2D, 5.2.3.3.1-3F
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
  - {dl-Bandwidth: 25, antennaPortsCount: 2, tdd-Config: {subframeAssignment: 1, specialSubframePatterns: 7}}
profiles:
  beams: {transmissionMode: 9, pmi-RI-Report: true, eMIMO-Type: beamformed, cqi-ReportModeAperiodic: rm11}
ues:
  # Three of six resources, so two CRI bits. Resource 4 may not have PMI 0.
  - rnti: 1
    profile: beams
    csi-RS-Ports: [2, 2, 2, 2, 2, 2]
    codebookSubsetRestriction: ["111111", "111111", "111111", "111111", "111110", "111111"]
    csi-RS-NZP-Activation: {csi-RS-NZP-mode: semiPersistent, activatedResources: 3}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162, cri-ConfigIndex: 1}
  - rnti: 2
    profile: beams
    csi-RS-Ports: [2, 2, 2]
    csi-RS-NZP-Activation: {csi-RS-NZP-mode: multiShot, activatedResources: 1, active: [2]}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162}
  - rnti: 3
    profile: beams
    csi-RS-Ports: [2, 2, 2, 2]
    csi-RS-NZP-Activation: {csi-RS-NZP-mode: aperiodic, activatedResources: 2, active: [1, 3]}
    resourceRequests: [[1, 5], [6]]
  - {rnti: 4, profile: beams, csi-RS-Ports: [2, 2], csi-RS-NZP-Activation: {csi-RS-NZP-mode: aperiodic, activatedResources: 1}}
  - rnti: 5
    transmissionMode: 10
    csi-Processes:
      - {csi-ProcessId: 1, csi-RS-Ports: 1, cqi-ReportModeAperiodic: rm10, resourceRequests: [[2, 13]]}
      - csi-ProcessId: 2
        pmi-RI-Report: true
        eMIMO-Type: beamformed
        csi-RS-Ports: [2, 2]
        cqi-ReportModeAperiodic: rm11
        csi-RS-NZP-Activation: {csi-RS-NZP-mode: aperiodic, activatedResources: 2}
        resourceRequests: [[12], [13]]
  # A request names a resource and a set, or a half of a hybrid. The resource sets the RI's width.
  - rnti: 6
    cell: 1
    transmissionMode: 10
    maxLayersMIMO: 4
    csi-Processes:
      - csi-ProcessId: 1
        pmi-RI-Report: true
        eMIMO-Type: beamformed
        csi-RS-Ports: [2, 4]
        csi-SubframePatternConfig: {csi-MeasSubframeSets: "0000011111"}
        cqi-ReportModeAperiodic: rm11
        csi-RS-NZP-Activation: {csi-RS-NZP-mode: aperiodic, activatedResources: 2}
        resourceRequests: [[2, 3], [4, 5]]
        secondSetRequests: [3, 4]
      - csi-ProcessId: 2
        pmi-RI-Report: true
        eMIMO-Type: beamformed
        csi-RS-Ports: [2, 2, 2]
        eMIMO-Hybrid: {eMIMO-Type2: {csi-RS-Ports: 2}, firstTypeRequests: [9]}
        cqi-ReportModeAperiodic: rm11
        resourceRequests: [[8, 9]]
  - rnti: 7
    profile: beams
    maxLayersMIMO: 4
    csi-RS-Ports: [2, 4]
    csi-RS-NZP-Activation: {csi-RS-NZP-mode: multiShot, activatedResources: 1, active: [0]}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162}
events:
  - {tti: 1, rnti: 1, pucch: 1001 00, expect: [{status: not-due}]}
  - {tti: 8, rnti: 1, activate_resources: {resources: [1, 4, 5]}}
  - {tti: 11, rnti: 1, pucch: 1001 00, expect: [{report: "2", resource: 1, ri: 1, cqi: [9]}]}
  - {tti: 20, rnti: 1, pucch: 11 0, expect: [{status: reserved}]}
  - {tti: 20, rnti: 1, pucch: 01 0, expect: [{report: "7", cri: 1, resource: 4, ri: 1}]}
  - {tti: 21, rnti: 1, pucch: 1001 00, expect: [{status: restricted}]}
  - {tti: 24, rnti: 1, pusch: {ri: 10 1, cqi: 0111 0110 1}, expect: [{report: 1-1, cri: 2, resource: 5, ri: 2, cqi: [7, 6]}]}
  - {tti: 30, rnti: 1, pucch: "1", expect: [{report: "3", resource: 4, ri: 2}]}
  # Resource 4 stays, and so does its rank. When it goes, the UE starts again.
  - {tti: 31, rnti: 1, activate_resources: {resources: [0, 2, 4]}}
  - {tti: 31, rnti: 1, pucch: 1001 001 0, expect: [{report: "2", resource: 4, ri: 2}]}
  - {tti: 35, rnti: 1, activate_resources: {resources: [2, 3, 5]}}
  - {tti: 36, rnti: 1, pucch: 1001 00, expect: [{report: "2", resource: 2, ri: 1}]}
  - {tti: 37, rnti: 1, activate_resources: {resources: []}}
  - {tti: 41, rnti: 1, pucch: 1001 00, expect: [{status: not-due}]}

  - {tti: 0, rnti: 2, pucch: "1", expect: [{report: "3", resource: 2, ri: 2}]}
  - {tti: 4, rnti: 2, pusch: {ri: "0", cqi: 1100 11}, expect: [{resource: 2, cqi: [12], pmi: 3}]}

  - {tti: 4, rnti: 3, pusch: {request: 6, ri: "0", cqi: 1100 11}, expect: [{resource: 3, cqi: [12]}]}
  - {tti: 5, rnti: 3, pusch: {request: 5, ri: "0", cqi: 1100 11}, expect: [{resource: 1}]}
  - {tti: 6, rnti: 3, pusch: {request: 2, ri: "0", cqi: 1100 11}, expect: [{status: not-due}]}
  # The subframe of the request, 4 before, decides.
  - {tti: 10, rnti: 3, activate_resources: {resources: [0, 2]}}
  - {tti: 13, rnti: 3, pusch: {request: 6, ri: "0", cqi: 1100 11}, expect: [{resource: 3}]}
  - {tti: 14, rnti: 3, pusch: {request: 6, ri: "0", cqi: 1100 11}, expect: [{resource: 2}]}

  - {tti: 4, rnti: 4, pusch: {ri: "0", cqi: 1100 11}, expect: [{resource: 0, cqi: [12]}]}

  - {tti: 5, rnti: 5, pusch: {request: 13, ri: "0", cqi: 0101 1100 11}, expect: [{process: 1, cqi: [5]}, {process: 2, resource: 1, cqi: [12]}]}
  - {tti: 6, rnti: 5, pusch: {request: 12, ri: "0", cqi: 1100 11}, expect: [{process: 2, resource: 0}]}

  - {tti: 12, rnti: 6, pusch: {request: 2, ri: "0", cqi: 1100 11}, expect: [{set: 0, resource: 0, pmi: 3}]}
  - {tti: 13, rnti: 6, pusch: {request: 3, ri: "0", cqi: 1100 11}, expect: [{set: 1, resource: 0}]}
  - {tti: 17, rnti: 6, pusch: {request: 4, ri: "10", cqi: 1100 1011 1001}, expect: [{set: 1, resource: 1, ri: 3, cqi: [12, 11], pmi: 9}]}
  - {tti: 18, rnti: 6, pusch: {request: 5, ri: "00", cqi: 1100 1001}, expect: [{set: 0, resource: 1, ri: 1}]}
  - {tti: 22, rnti: 6, pusch: {request: 8, ri: "0", cqi: 0110 01}, expect: [{process: 2, cqi: [6], pmi: 1}]}
  - {tti: 23, rnti: 6, pusch: {request: 9, ri: "10"}, expect: [{process: 2, kind: hybrid, cri: 2}]}

  - {tti: 0, rnti: 7, pucch: "1", expect: [{report: "3", resource: 0, ri: 2}]}
  - {tti: 5, rnti: 7, activate_resources: {resources: [1]}}
  - {tti: 6, rnti: 7, pucch: 1001 1110, expect: [{report: "2", resource: 1, ri: 1, pmi: 14}]}
  - {tti: 10, rnti: 7, pucch: "11", expect: [{report: "3", resource: 1, ri: 4}]}
