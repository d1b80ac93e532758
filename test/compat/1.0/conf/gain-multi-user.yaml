# Multi-user MIMO in TM9. The cell has eight cross-polarised columns (class A, 16 ports). The UEs
# have one antenna each, so none can take a second layer; but two whose beams point apart can share
# RBGs. Compare with one UE at a time:
#
#   build/ltecsi sim conf/gain-multi-user.yaml
#   build/ltecsi sim conf/gain-multi-user.yaml --set scheduler.multi_user=false
name: multi-user
warmup_s: 0.5

scheduler: {multi_user: true}

cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}

profiles:
  class-a:
    ue-Category: 6
    transmissionMode: 9
    pmi-RI-Report: true
    eMIMO-Type:
      nonPrecoded:
        codebookConfigN1: 8
        codebookConfigN2: 1
        codebookOverSamplingRateConfig-O1: 8
        codebookConfig: 1
    cqi-ReportModeAperiodic: rm31

ues:
  - rnti: 1
    profile: class-a
    channel: &channel {snr_db: 14, rx_antennas: 1, correlation: xpol-high, azimuth_deg: -50}
  - {rnti: 2, profile: class-a, channel: {<<: *channel, azimuth_deg: -30}}
  - {rnti: 3, profile: class-a, channel: {<<: *channel, azimuth_deg: -12}}
  - {rnti: 4, profile: class-a, channel: {<<: *channel, azimuth_deg: 3}}
  - {rnti: 5, profile: class-a, channel: {<<: *channel, azimuth_deg: 20}}
  - {rnti: 6, profile: class-a, channel: {<<: *channel, azimuth_deg: 45}}
