# Beams that are sent only when needed. The MAC activates two of four CSI-RS resources. Between them
# one UE chooses with its CRI, and for the other the CSI request does (TS 36.213 7.2.8).
#   ltecsi replay conf/csi-activation.yaml
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
profiles:
  beams:
    transmissionMode: 9
    pmi-RI-Report: true
    eMIMO-Type: beamformed
    csi-RS-Ports: [2, 2, 2, 2]
    cqi-ReportModeAperiodic: rm11
ues:
  - rnti: 70
    profile: beams
    csi-RS-NZP-Activation: {csi-RS-NZP-mode: semiPersistent, activatedResources: 2, active: [0, 1]}
  - rnti: 71
    profile: beams
    csi-RS-NZP-Activation: {csi-RS-NZP-mode: aperiodic, activatedResources: 2, active: [1, 3]}
    resourceRequests: [[1], [2]]  # of a 3-bit request
events:
  - {tti: 8, rnti: 70, activate_resources: {resources: [1, 3]}}
  - {tti: 12, rnti: 70, pusch: {ri: 1 0, cqi: 1100 01}, expect: [{cri: 1, resource: 3, cqi: [12]}]}
  - {tti: 12, rnti: 71, pusch: {request: 2, ri: "0", cqi: 1001 10}, expect: [{resource: 3, cqi: [9]}]}
