# Two phones that sleep between packets. Each has its CQI and RI in its own
# on-duration. A packet waits for the next on-duration, so compare the delays with those of:
#
#   build/ltecsi sim conf/drx.yaml
#   build/ltecsi sim conf/drx.yaml --set ues.drx-Config=release
name: drx
warmup_s: 0.5
csi_requests: 0 # each is an uplink grant, which would keep a UE awake

cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}

profiles:
  phone:
    transmissionMode: 4
    simultaneousAckNackAndCQI: true
    channel: {model: EPA, snr_db: 15}

ues:
  - rnti: 1
    name: call
    profile: phone
    drx-Config:
      onDurationTimer: psf4
      drx-InactivityTimer: psf4
      drx-RetransmissionTimer: psf4
      longDRX-CycleStartOffset: {sf40: 10}
    cqi-Mask: true
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 48, ri-ConfigIndex: 1}
    traffic: {model: constant, rate_kbps: 16, packet_bytes: 40}
  - rnti: 2
    name: messages
    profile: phone
    drx-Config:
      onDurationTimer: psf10
      drx-InactivityTimer: psf20
      drx-RetransmissionTimer: psf2
      longDRX-CycleStartOffset: {sf320: 17}
      shortDRX: {shortDRX-Cycle: sf40, drxShortCycleTimer: 2}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 57, ri-ConfigIndex: 1}
    traffic: {model: constant, rate_kbps: 8, packet_bytes: 500}
