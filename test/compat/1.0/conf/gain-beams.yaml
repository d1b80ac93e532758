# Class B CSI. The cell sends four CSI-RS resources, each on a beam of its own, and each UE names
# the best in its CRI. Compare with sending to everyone on the first beam:
#
#   build/ltecsi sim conf/gain-beams.yaml
#   build/ltecsi sim conf/gain-beams.yaml --set link.first_beam_only=true
name: beams
warmup_s: 0.5

cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}

profiles:
  class-b:
    ue-Category: 6
    transmissionMode: 9
    pmi-RI-Report: true
    csi-RS-Ports: [2, 2, 2, 2]
    eMIMO-Type: beamformed
    cqi-ReportModeAperiodic: rm31

ues: # one in the middle of each beam
  - {rnti: 1, profile: class-b, channel: {snr_db: 10, beam_gain_db: [6, -2, -8, -8]}}
  - {rnti: 2, profile: class-b, channel: {snr_db: 10, beam_gain_db: [-2, 6, -2, -8]}}
  - {rnti: 3, profile: class-b, channel: {snr_db: 10, beam_gain_db: [-8, -2, 6, -2]}}
  - {rnti: 4, profile: class-b, channel: {snr_db: 10, beam_gain_db: [-8, -8, -2, 6]}}
