# On a slot or subslot PUSCH: one codeword, subbands of 12 PRBs, and its own layers and restriction.
# TS 36.213 7.2, Tables 7.2.1-3A and 7.2.1-5A; TS 36.212 5.2.2.6
cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
  - {dl-Bandwidth: 100, antennaPortsCount: 4}
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
ues:
  - rnti: 1
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31
    codebookSubsetRestriction: "111110"
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3}
    shortTTI: {ul-STTI-Length: subslot, codebookSubsetRestriction: "111101"}
  - {rnti: 2, cell: 1, transmissionMode: 4, maxLayersMIMO: 4, cqi-ReportModeAperiodic: rm22, shortTTI: {ul-STTI-Length: slot, maxLayersMIMO-STTI: 2}}
  - {rnti: 3, cell: 2, transmissionMode: 2, cqi-ReportModeAperiodic: rm20, shortTTI: {ul-STTI-Length: slot}}
  - {rnti: 4, cell: 2, transmissionMode: 9, ue-Category: 8, pmi-RI-Report: true, csi-RS-Ports: 8, cqi-ReportModeAperiodic: rm12, shortTTI: {ul-STTI-Length: slot}}
  - {rnti: 5, transmissionMode: 9, eMIMO-Type: beamformed, csi-RS-Ports: 1, cqi-ReportModeAperiodic: rm10, shortTTI: {ul-STTI-Length: slot}}
events:
  - {tti: 4, rnti: 1, uplink: {short_tti: true}, pusch: {ri: "1", cqi: 1001 00 01 10 11 00 1}, expect: [{report: 3-1, kind: short-tti, ri: 2, cqi: [9], subband_cqi: [[9, 10, 11, 8, 9]], pmi: 2}]}
  - {tti: 4, rnti: 1, uplink: {short_tti: true}, pusch: {ri: "0", cqi: 1001 00 00 00 00 00 01}, expect: [{status: restricted}]}
  - {tti: 4, rnti: 1, uplink: {short_tti: true}, pusch: {ri: "0", cqi: 1001 00 00 00 00 00 00}, expect: [{ri: 1, pmi: 0}]}
  # The subframe's report has nine subbands, the other restriction, and its own history.
  - {tti: 3, rnti: 1, pusch: {ri: "0", cqi: 1001 000000000000000000 00}, expect: [{status: restricted}]}
  - {tti: 3, rnti: 1, pusch: {ri: "0", cqi: 1001 000000000000000000 01}, expect: [{report: 3-1, pmi: 1}]}
  - {tti: 6, rnti: 1, uplink: {short_tti: true}, pusch: {request: 0, cqi: 1001 01}, expect: [{status: not-due}]}

  # 4 of 9 subbands in 7 bits. Subbands 1, 3, 4 and 8 give C(7,4) + C(5,3) + C(4,2) + C(0,1) = 51.
  - {tti: 4, rnti: 2, uplink: {short_tti: true}, pusch: {ri: "1", cqi: 0111 10 0110011 0101 1110}, expect: [{report: 2-2, ri: 2, cqi: [7], pmi: 5, selected: {subbands: [1, 3, 4, 8], cqi: [10], pmi: 14}}]}
  - {tti: 5, rnti: 2, uplink: {short_tti: true}, pusch: {ri: "1", cqi: 0111 10 1111110 0101 1110}, expect: [{status: reserved}]}

  - {tti: 4, rnti: 3, uplink: {short_tti: true}, pusch: {cqi: 0101 00 10}, expect: [{report: 2-0, cqi: [5], selected: {subbands: [0], cqi: [6]}}]}

  - {tti: 4, rnti: 4, uplink: {short_tti: true}, pusch: {ri: "011", cqi: 1011 10 001 010 111}, expect: [{ri: 4, cqi: [11], i1: 2, subband_pmi: [1, 2, 7]}]}
  - {tti: 5, rnti: 4, uplink: {short_tti: true}, pusch: {ri: "100", cqi: 1011 10}, expect: [{status: reserved}]}

  - {tti: 4, rnti: 5, uplink: {short_tti: true}, pusch: {cqi: "1011"}, expect: [{status: not-due}]}
