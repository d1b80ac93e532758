# A 32-port cell whose UEs report two beams for each layer. Compare with plain class A:
#
#   build/ltecsi sim conf/gain-advanced.yaml
#   build/ltecsi sim conf/gain-advanced.yaml --set profiles.panel.advancedCodebookEnabled=false
name: advanced codebook
warmup_s: 0.2
duration_s: 2

cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}

profiles:
  panel:
    transmissionMode: 9
    pmi-RI-Report: true
    eMIMO-Type:
      nonPrecoded:
        codebookConfigN1: 8
        codebookConfigN2: 2
        codebookOverSamplingRateConfig-O1: 4
        codebookOverSamplingRateConfig-O2: 4
        codebookConfig: 1
    advancedCodebookEnabled: true
    cqi-ReportModeAperiodic: rm32

ues: # amid scatterers, so that no single beam holds the channel
  - {rnti: 1, profile: panel, channel: {snr_db: 2, correlation: xpol-medium, azimuth_deg: -20}}
  - {rnti: 2, profile: panel, channel: {snr_db: 2, correlation: xpol-medium, azimuth_deg: 25}}
