# Three UEs whose channels come from a recorded trace, playback.csv. It lasts 4 s, and then repeats.
#
#   build/ltecsi sim conf/playback.yaml --report playback.html
name: playback
duration_s: 8

cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}

profiles:
  phone:
    transmissionMode: 2
    cqi-ReportModeAperiodic: rm30

ues:
  # The column sinr_db as it is, flat across the band.
  - {rnti: 70, name: SINR, profile: phone, channel: {trace: {file: playback.csv}}}
  # The columns cqi_0 to cqi_3, each for a quarter of the band, from the middle of the trace on.
  - rnti: 71
    name: subband CQI
    profile: phone
    channel: {trace: {file: playback.csv, use: cqi, start_ms: 2000}}
  # A slow log has no fast fading. A model adds it around the recorded level.
  - rnti: 72
    name: with fading
    profile: phone
    channel: {model: EVA, doppler_hz: 5, trace: {file: playback.csv, start_ms: 1000}}
