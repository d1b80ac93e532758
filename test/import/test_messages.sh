#!/usr/bin/env bash
# What TS 36.331 makes of the messages in test/import/*.txt. The *.json beside them are tshark's
# decoding, which test/shared/import_with_tshark.py writes and checks.
source test/support/import.sh

after() { # FILE FRAME [OPTION]...
    run 0 import "test/import/$1.json" --until "$2" "${@:3}"
}

repeat() { # TEXT COUNT
    printf "$1%.0s" $(seq "$2")
}

ue=ues.0
periodic=$ue.cqi-ReportPeriodic

# System information and the setup tell everything, and count for more than options.
after mobility 4 --bandwidth 6 --ports 4 --tdd 1,1
holds cells.0 'dl-Bandwidth 50' 'ul-Bandwidth 25' 'antennaPortsCount 2' 'no tdd-Config' 'p-b 1' \
    'nB quarterT' 'phich-Config.phich-Resource one' 'cyclicPrefix normal' 'n1PUCCH-AN 0'
holds cells.0.mbsfn-SubframeConfigList.0 'radioframeAllocationPeriod 4' \
    'radioframeAllocationOffset 1' 'subframeAllocation 001001'
holds $ue 'rnti 70' 'transmissionMode 4' 'codebookSubsetRestriction 011101' 'p-a dB-3' \
    'cqi-ReportModeAperiodic rm31' 'nomPDSCH-RS-EPRE-Offset 1' 'simultaneousAckNackAndCQI true'
holds $periodic 'cqi-PUCCH-ResourceIndex 5' 'cqi-pmi-ConfigIndex 17' 'ri-ConfigIndex 322' \
    'cqi-FormatIndicatorPeriodic.subbandCQI.k 2'

# The aperiodic mode is need OR, and the periodic reports are need ON.
after mobility 7 --ports 2 --category 3
holds $ue 'ue-Category 9' 'ue-CategoryDL 11' 'measGapConfig.gp1 33' 'numberOfConfSPS-Processes 3' \
    'no cqi-ReportModeAperiodic' 'cqi-ReportPeriodic.ri-ConfigIndex 322' 'p-a dB-3'
holds ues.1 'rnti 71' 'ue-Category 3' 'transmissionMode 2' 'cqi-ReportModeAperiodic rm30'
after mobility 7 --ports 1 --rnti 71
holds ues '0.rnti 71' '0.transmissionMode 1' 'no 1'

after mobility 8 --rnti 70
holds $ue 'transmissionMode 2' 'no codebookSubsetRestriction'
holds $periodic 'cqi-pmi-ConfigIndex 17' 'no ri-ConfigIndex'

# A handover releases the gaps (5.5.6.1) and the reports (5.3.13).
after mobility 9 --rnti 300
holds cells.0 'physCellId 301' 'dl-Bandwidth 100' 'antennaPortsCount 4' 'no nB' \
    'tdd-Config.subframeAssignment 2' 'tdd-Config.specialSubframePatterns 9'
holds $ue 'rnti 300' 'no measGapConfig' 'no cqi-ReportPeriodic' 'p-a dB-3'

after mobility 10 --rnti 70
holds $ue 'transmissionMode 8' 'pmi-RI-Report true' "codebookSubsetRestriction $(repeat 110 10)11"
holds $periodic 'cqi-pmi-ConfigIndex 18' 'ri-ConfigIndex 161'
holds $ue 'cqi-Mask true'

after mobility 11 --rnti 70
holds $ue 'transmissionMode 3' 'maxLayersMIMO 4' 'codebookSubsetRestriction 1011' \
    'cqi-ReportModeAperiodic rm30' 'no cqi-ReportPeriodic' 'no pmi-RI-Report'
lacks "$out" cqi-Mask

after mobility 13 --rnti 70
holds $ue 'rnti 400' 'transmissionMode 3' 'ue-Category 9' 'no p-a' 'no cqi-ReportModeAperiodic'
holds cells.0 'dl-Bandwidth 50'
after mobility 14 --rnti 70
holds $ue 'transmissionMode 2' 'cqi-ReportModeAperiodic rm20'

after aggregation 1 "${supplied[@]}"
holds $ue 'transmissionMode 9' 'csi-RS-Ports 8' 'p-C -3' 'altCQI-Table csi-SubframeSet1' \
    'cqi-ReportModeAperiodic rm32' "codebookSubsetRestriction $(repeat 110 36)1" \
    "csi-SubframePatternConfig.csi-MeasSubframeSet1 $(repeat 11000000 5)" \
    "csi-SubframePatternConfig.csi-MeasSubframeSet2 $(repeat 00110000 5)"
holds $periodic 'cqi-pmi-ConfigIndex2 25' 'ri-ConfigIndex2 163' \
    'cqi-FormatIndicatorPeriodic.widebandCQI.csi-ReportMode submode2'
holds $ue.csi-RS-ConfigNZP.0 'antennaPortsCount 8' 'resourceConfig 2' 'subframeConfig 6'
holds $ue.csi-RS-ConfigZP.0 'resourceConfigList 0100000000000000' 'subframeConfig 7'

after aggregation 2 "${supplied[@]}"
holds $ue 'aperiodicCSI-Trigger.trigger1 01000000' 'aperiodicCSI-Trigger.trigger2 11000000' \
    'pucch-Format format3' 'simultaneousAckNackAndCQI-Format3 true' 'simultaneousPUCCH-PUSCH true'
holds $ue 'n3PUCCH-AN-List [1]'
holds $ue.sCells.0 'sCellIndex 1' 'cell 1' 'ul-Configuration false' 'transmissionMode 4' 'p-a dB1' \
    'cqi-ReportModeAperiodic rm12' 'nomPDSCH-RS-EPRE-Offset 2' 'altCQI-Table allSubframes' \
    'cqi-ReportPeriodic.cqi-pmi-ConfigIndex 40'
holds $ue.sCells.1 'sCellIndex 2' 'cell 2' 'no ul-Configuration' 'codebookSubsetRestriction 0011'
holds cells '1.dl-Bandwidth 75' '1.physCellId 11' '2.dl-Bandwidth 25' '2.antennaPortsCount 4'

after aggregation 3 "${supplied[@]}"
holds $ue.sCells '0.cqi-ReportModeAperiodic rm22' 'no 0.cqi-ReportPeriodic' '0.p-a dB1' \
    '1.sCellIndex 9' '1.transmissionMode 1' 'no 2'
holds $ue.resourceConfiguration '3.startingPRB 0' '3.numberOfPRB 1' 'no 4'
holds $ue 'pucch-Format format4' 'multiCSI.numberOfPRB.0 2' 'multiCSI.numberOfPRB.1 8' \
    'multiCSI.maximumPayloadCoderate 3' 'simultaneousAckNackAndCQI-Format4-Format5 true' \
    "aperiodicCSI-Trigger-v1310.trigger1 1000000001$(repeat 0 22)" 'no simultaneousPUCCH-PUSCH'

after beams 1 "${supplied[@]}"
holds $ue.eMIMO-Type.nonPrecoded 'codebookConfigN1 4' 'codebookConfigN2 2' 'codebookConfig 1' \
    'codebookOverSamplingRateConfig-O1 4' 'codebookOverSamplingRateConfig-O2 4'
holds $ue 'p-C 2' 'cdmType cdm4' "codebookSubsetRestriction1 $(repeat 110 45)1" \
    'codebookSubsetRestriction2 110110110111' 'csi-RS-ConfigNZP.1.resourceConfig 1' \
    'cqi-ReportPeriodic.periodicityFactorWB 4'

after beams 2 "${supplied[@]}"
holds $ue 'eMIMO-Type beamformed' 'csi-RS-Ports [2, 2, 2]' 'p-C 1' 'no cdmType' \
    'codebookSubsetRestriction.1 001111' 'codebookSubsetRestriction.2 110001' \
    'csi-RS-ConfigNZP.2.resourceConfig 4' 'cqi-ReportPeriodic.cri-ConfigIndex 1'
has "$out" 'channelMeasRestriction-r13 (frame 2)'

first=$ue.csi-Processes.0
second=$ue.csi-Processes.1
after beams 3 "${supplied[@]}"
holds $first 'csi-ProcessId 1' 'csi-RS-Ports 2' 'p-C -1' 'codebookSubsetRestriction 111110' \
    'cqi-ReportPeriodic.cqi-pmi-ConfigIndex 10' 'trigger01 true' 'trigger10 false' 'no eMIMO-Type'
holds $second 'csi-ProcessId 3' 'csi-RS-Ports 4' 'alternativeCodebookEnabledFor4TX true' \
    'cqi-ReportModeAperiodic rm12' 'trigger101 true' 'cqi-ReportPeriodic.ri-ConfigIndex 5' \
    'cqi-ReportPeriodic.cqi-FormatIndicatorPeriodic.subbandCQI.periodicityFactor 4'
holds $ue.re-MappingQCLConfig.0 'csi-RS-ConfigZPId 1' 'csi-ProcessId 3' 'crs-PortsCount 4' \
    'crs-FreqShift 2' 'pdsch-Start 3'

after beams 4 "${supplied[@]}"
holds $first 'csi-ProcessId 3' 'p-C 5' 'alternativeCodebookEnabledFor4TX true' \
    'no cqi-ReportPeriodic' 'no cqi-ReportModeAperiodic'
holds $ue.csi-Processes 'no 1'

# An RI index that its own message releases (5.3.10.6) does not come back with TM3.
after delta 1 "${supplied[@]}"
holds $ue 'codebookSubsetRestriction 111111' 'no pmi-RI-Report' 'cqi-ReportPeriodic.ri-ConfigIndex 322'
has "$out" '# note: ri-ConfigIndex has no effect'
after delta 2 "${supplied[@]}"
holds $ue 'transmissionMode 3' 'altCQI-Table allSubframes'
holds $periodic 'cqi-pmi-ConfigIndex 38' 'no ri-ConfigIndex'

# The step to Release 10 starts from the default, which has no extensions.
after delta 3 "${supplied[@]}"
holds $ue 'no altCQI-Table' 'pmi-RI-Report true' 'cqi-ReportPeriodic.cqi-pmi-ConfigIndex2 25'

# csi-ConfigIndex goes with the sets. pmi-RI-Report stays unless a kind of report is set up.
after delta 4 "${supplied[@]}"
holds $ue 'no csi-SubframePatternConfig' 'pmi-RI-Report true' 'cqi-ReportPeriodic.ri-ConfigIndex 161'
after delta 5 "${supplied[@]}"
holds $ue "csi-SubframePatternConfig.csi-MeasSubframeSet1 $(repeat 10 20)" \
    'no cqi-ReportPeriodic.cqi-pmi-ConfigIndex2'
after delta 6 "${supplied[@]}"
holds $ue 'no cqi-ReportPeriodic' 'cqi-ReportModeAperiodic rm31' 'pmi-RI-Report true'
after delta 8 "${supplied[@]}"
holds $ue 'no pmi-RI-Report' 'cqi-ReportModeAperiodic rm30'
holds $ue.sCells.0 'nomPDSCH-RS-EPRE-Offset 2' 'pmi-RI-Report true' 'altCQI-Table allSubframes' \
    'cqi-ReportPeriodic.cqi-pmi-ConfigIndex 44'

# A PSCell's fields are not the PCell's.
after delta 9 "${supplied[@]}"
holds $ue 'no altCQI-Table' 'no csi-RS-ConfigZP'
has "$out" '# note: not expressed: scg-Configuration-r12 (frame 9)'

after delta 10 "${supplied[@]}"
holds $ue 'rnti 90' 'cqi-ReportModeAperiodic rm20' 'no cqi-ReportPeriodic'
holds $ue.sCells.0 'transmissionMode 8' 'no cqi-ReportPeriodic' 'no altCQI-Table'
after delta 11 "${supplied[@]}"
holds $ue 'p-a dB3' 'transmissionMode 8' 'no sCells'

tdd=(--tdd '1,7' --bandwidth 50 --ports 2)
after sets 1 "${tdd[@]}"
holds cells.0.tdd-Config 'subframeAssignment 1' 'specialSubframePatterns 7'
holds $ue 'alternativeCodebookEnabledFor4TX true' 'altCQI-Table allSubframes' 'p-C 3' \
    'csi-SubframePatternConfig.csi-MeasSubframeSets 0001100011' 'trigger-SubframeSetIndicator s2' \
    'aperiodicCSI-Trigger.trigger1-SubframeSetIndicator 10000000' \
    'csi-RS-ConfigZP.0.subframeConfig 9' 'csi-RS-ConfigZP.1.subframeConfig 14' \
    'cqi-ReportPeriodic.cqi-pmi-ConfigIndex2 13'

# altCQI-Table is need OP, and what stands beside it need ON.
after sets 2 "${tdd[@]}"
holds $ue 'no altCQI-Table' 'trigger-SubframeSetIndicator s2' 'no alternativeCodebookEnabledFor4TX' \
    'csi-SubframePatternConfig.csi-MeasSubframeSets 0001100011' 'p-C 7' \
    'eMIMO-Type.beamformed.alternativeCodebookEnabledBeamformed true' \
    "codebookSubsetRestriction3 $(repeat 1 21)0" 'no codebookSubsetRestriction' \
    'csi-RS-ConfigZP.0.subframeConfig 14' 'no csi-RS-ConfigZP.1'

after sets 3 "${tdd[@]}"
holds $first 'p-C -2' 'p-C-Set2 6' 'codebookSubsetRestriction 111110' \
    'codebookSubsetRestriction-Set2 011111' 'trigger11 false' 'cqi-ReportAperiodicProc2.trigger11 true'
holds $second 'ri-Ref-CSI-ProcessId 1'
holds $ue 'no aperiodicCSI-Trigger' 'no csi-RS-ConfigZP'
has "$out" 'csi-IM-ConfigToAddModListExt-r12 (frame 3)'

after sets 4 "${tdd[@]}"
holds $first 'csi-RS-Ports [2, 2]' 'p-C 1' 'p-C-Set2 2' 'codebookSubsetRestriction.1 111000' \
    'codebookSubsetRestriction-Set2.1 101001' 'cqi-ReportAperiodicProc2.trigger11 true'
holds $ue 'no csi-Processes.1' 'csi-RS-ConfigNZP.1.resourceConfig 5' 'no csi-RS-ConfigNZP.2'
lacks "$out" csi-IM-ConfigToAddModListExt-r12

after sets 5 "${tdd[@]}"
holds $ue 'csi-RS-ConfigNZP.1.resourceConfig 6'
holds $first.cqi-ReportPeriodic 'cqi-pmi-ConfigIndex 13' 'cri-ConfigIndex 2'

run 2 import test/import/sets.json "${tdd[@]}"
has "$err" 'frame 4: CSI-RS-ConfigNZPId-r13: no CSI-RS-ConfigNZP has the identity 9'

# drx-Config is need ON, and its short cycle and the values of its extensions are need OR.
drx=$ue.drx-Config
for frame in 2 3 8; do
    after drx $frame "${supplied[@]}"
    holds $drx 'onDurationTimer psf10' 'drx-InactivityTimer psf100' 'drx-RetransmissionTimer psf2' \
        'longDRX-CycleStartOffset.sf320 17' 'shortDRX.shortDRX-Cycle sf40' 'shortDRX.drxShortCycleTimer 2'
done
after drx 4 "${supplied[@]}"
holds $drx 'onDurationTimer psf10' 'drx-RetransmissionTimer psf0' 'longDRX-CycleStartOffset.sf60 59' \
    'shortDRX.shortDRX-Cycle sf4'
lacks "$out" 'not expressed: drx'
after drx 5 "${supplied[@]}"
holds $drx 'onDurationTimer psf4' 'drx-InactivityTimer psf0' 'drx-RetransmissionTimer psf33' \
    'longDRX-CycleStartOffset.sf40 39' 'no shortDRX'
after drx 6 "${supplied[@]}"
holds $drx 'longDRX-CycleStartOffset.sf70 3' 'drx-RetransmissionTimer psf33'
for frame in 1 7 9; do
    after drx $frame "${supplied[@]}"
    lacks "$out" drx-Config
done
