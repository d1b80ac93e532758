# The peak rate of a category 4 UE: two blocks of 75376 bits in each subframe, 150.75 Mbit/s.
#
#   build/ltecsi sim conf/peak-2x2.yaml
name: peak-2x2

cells:
  - {dl-Bandwidth: 100, antennaPortsCount: 2}

ues:
  - rnti: 70
    ue-Category: 4
    transmissionMode: 4
    # It acknowledges in every subframe, so without this it would drop every periodic report.
    simultaneousAckNackAndCQI: true
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7, ri-ConfigIndex: 162}
    channel: {model: static, snr_db: 35}
