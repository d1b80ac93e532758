# A 20 MHz cell with twelve UEs of mixed transmission modes, report modes, speeds and traffic.
#
#   build/ltecsi sim conf/demo.yaml
name: demo
duration_s: 10

cells:
  - {dl-Bandwidth: 100, antennaPortsCount: 2}

profiles:
  # Transmit diversity, with wideband CQI every 10 ms and subband CQI on request.
  tm2:
    transmissionMode: 2
    simultaneousAckNackAndCQI: true
    cqi-ReportModeAperiodic: rm30
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7}
  # Open loop, for fast UEs: the rank is reported, but no precoder.
  tm3:
    transmissionMode: 3
    simultaneousAckNackAndCQI: true
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 9, ri-ConfigIndex: 323}
  # Closed loop, for slow UEs. As in most networks, a HARQ-ACK displaces their periodic reports.
  tm4:
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 41, ri-ConfigIndex: 162}

ues:
  - {rnti: 101, name: desk, profile: tm4, channel: {model: EPA, doppler_hz: 2, snr_db: 26}}
  - {rnti: 102, name: walking, profile: tm4, channel: {model: EVA, doppler_hz: 5, snr_db: 18}}
  - rnti: 103
    name: 256QAM
    profile: tm4
    ue-Category: 11
    altCQI-Table: allSubframes
    channel: {model: EPA, doppler_hz: 3, snr_db: 32}
  - rnti: 104
    name: optimistic CQI
    profile: tm4
    channel: {model: EPA, doppler_hz: 5, snr_db: 12, correlation: medium-a}
    feedback: {cqi_bias_db: 3, cqi_noise_db: 0.5}
  - {rnti: 105, name: car, profile: tm3, channel: {model: EVA, doppler_hz: 70, snr_db: 20}}
  - {rnti: 106, name: train, profile: tm3, channel: {model: ETU, doppler_hz: 300, snr_db: 14}}
  - rnti: 107
    name: cell edge
    profile: tm2
    channel: {model: ETU, doppler_hz: 5, snr_db: 1}
    feedback: {csi_loss: 0.05, harq_loss: 0.01}
  - rnti: 108
    name: best subbands
    transmissionMode: 6
    cqi-ReportModeAperiodic: rm22
    channel: {model: EVA, doppler_hz: 5, snr_db: 8, correlation: high, azimuth_deg: 30}
  - rnti: 109
    name: 8 CSI-RS ports
    ue-Category: 6
    transmissionMode: 9
    pmi-RI-Report: true
    csi-RS-Ports: 8
    cqi-ReportModeAperiodic: rm31
    channel: {model: EPA, doppler_hz: 5, snr_db: 12, correlation: xpol-high, azimuth_deg: -20}
  - rnti: 110
    name: video
    profile: tm4
    channel: {model: EPA, doppler_hz: 5, snr_db: 20}
    traffic: {model: constant, rate_kbps: 4000}
  - rnti: 111
    name: web
    profile: tm3
    channel: {model: EVA, doppler_hz: 30, snr_db: 16}
    traffic: {model: bursts, rate_kbps: 1500, packet_bytes: 50000}
  - rnti: 112
    name: voice
    profile: tm2
    channel: {model: EVA, doppler_hz: 70, snr_db: 8}
    traffic: {model: constant, rate_kbps: 16, packet_bytes: 40, delay_budget_ms: 80}
