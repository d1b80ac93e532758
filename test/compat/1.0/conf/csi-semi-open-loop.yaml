# semiOpenLoop, for a UE too fast for a second PMI. It names a beam, and gets transmit diversity or
# cycled co-phasing between the two polarisations (TS 36.213 7.2.3).
#   ltecsi replay conf/csi-semi-open-loop.yaml
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
ues:
  - rnti: 70
    transmissionMode: 9
    pmi-RI-Report: true
    eMIMO-Type: beamformed
    csi-RS-Ports: 8
    csi-RS-ConfigNZP: [{antennaPortsCount: 8, resourceConfig: 1, subframeConfig: 1}]
    semiOpenLoop: true
    cqi-ReportModeAperiodic: rm11
    channel: {snr_db: 10, doppler_hz: 200}
events:
  - {tti: 4, rnti: 70, pusch: {ri: "1", cqi: 1001 1000 0110}, expect: [{report: 1-1, ri: 2, cqi: [9, 8], i1: 6}]}
