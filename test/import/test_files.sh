#!/usr/bin/env bash
# `ltecsi import` on files as people save them, on broken ones, and past its limits.
source test/support/import.sh

clean=test/import/beams.json
file=$scratch/capture.json
run 0 import $clean "${supplied[@]}" --until 2
cp "$out" "$scratch/wanted"

# Each of these takes the file on standard input.
is_the_same() {
    run 0 import - "${supplied[@]}" --until 2
    cmp -s "$out" "$scratch/wanted" || fail "another scenario: $(<"$out")"
}

refuses() { # MESSAGE [OPTION]...
    run 2 import - "${@:2}"
    has "$err" "$1"
    [ ! -s "$out" ] || fail "a refusal writes: $(<"$out")"
}

as_windows() { # ENCODING
    { printf '\xef\xbb\xbf' && sed 's/,"/,\r\n  "/g; s/$/\r/' $clean; } | iconv -f UTF-8 -t "$1"
}

is_the_same <$clean
for encoding in UTF-8 UTF-16LE UTF-16BE UTF-32LE; do
    is_the_same < <(as_windows $encoding)
done
is_the_same < <(iconv -t UTF-16LE $clean)

# --no-duplicate-keys gathers the two lengths of class A's restrictions.
length='"per.bit_string_length"'
sed -E "2s/$length:\"136\"(.*),$length:\"12\"/$length:[\"136\",\"12\"]\1/" $clean >"$file"
has "$file" '["136","12"]'
run 0 import "$file" "${supplied[@]}" --until 1
holds ues.0 'codebookSubsetRestriction2 110110110111'

# Other packets have any text at all, in any code page.
other='{"_source":{"layers":{"frame":{"frame.number":"1"},"http":{"a\\"\\/":"\\ud83d \xe9\x7f # &*",'
other+='"lte-rrc.p_a":"1","x":[[],{},null,1.5]},"_ws.malformed":{}}}},'
is_the_same < <(sed "1a $other" $clean)

# Without RNTIs it is one device's log, in which each setup starts a connection.
sed 's/"mac-lte.rnti":"[0-9]*"//' test/import/mobility.json >"$file"
run 0 import "$file" --ports 2 --until 5
holds ues '0.transmissionMode 4' '0.rnti 61' '1.transmissionMode 2' '1.rnti 62'
run 0 import "$file" --ports 2 --until 5 --last
holds ues '0.cqi-ReportModeAperiodic rm30' 'no 1'

# A damaged frame is skipped whole.
for damage in '3s/"mac-lte":/"_ws.malformed":{},&/' '3s/,"pdcp-lte.mac":"[^"]*"//'; do
    run 0 import - "${supplied[@]}" --until 2 < <(sed "$damage" $clean)
    holds ues.0 'eMIMO-Type.nonPrecoded.codebookConfigN1 4'
    has "$out" '# note: frame 2 is skipped'
done

# What the capture does not tell.
refuses 'bandwidth (--bandwidth), CRS ports (--ports), duplex mode (--fdd or --tdd)' <$clean
sed '2,6d; 8,$d' test/import/delta.json | sed '$s/,$/]/' >"$file"
refuses '(--transmission-mode)' "${supplied[@]}" <"$file"
run 0 import "$file" "${supplied[@]}" --transmission-mode 3
holds ues.0 'transmissionMode 3'
has "$out" '# note: the capture starts within this connection'
refuses 'configures a UE with that --rnti' --rnti 9 <$clean
refuses 'exclude each other' --fdd --tdd 1,1 <$clean
refuses '--tdd: must be CONFIG,SPECIAL' --tdd 2 <$clean

# A configuration that the standard forbids.
sed 's/\(cqi_ReportModeAperiodic":\)"3"/\1"4"/' test/import/delta.json >"$file"
refuses 'frame 1: ues[0].cqi-ReportModeAperiodic: must be' "${supplied[@]}" --until 1 <"$file"
run 0 import "$file" "${supplied[@]}" --until 1 --unchecked
holds ues.0 'cqi-ReportModeAperiodic rm31'

refuses 'it is empty' </dev/null
refuses 'it has no packets' <<<$'[\n\n]'
refuses 'no LTE RRC message is decoded here' <<<'[{"_source":{"layers":{"data":{}}}}]'
refuses 'decode a capture with: tshark -r CAPTURE -T json' < <(printf '\xd4\xc3\xb2\xa1\x02\0\x04\0')
refuses 'the keys are sorted or moved' < <(sed '2s/},$/,"_type":"doc"},/' $clean)
refuses 'line 3: invalid JSON' < <(sed '3s/":{/"}{/' $clean)
refuses 'lacks cqi-pmi-ConfigIndex' "${supplied[@]}" --until 1 \
    < <(sed 's/"lte-rrc.cqi_pmi_ConfigIndex":"10",//' $clean)
run 2 import "$scratch/missing"
has "$err" 'missing: No such file'
run 2 import "$scratch"
has "$err" 'Is a directory'

# Cut anywhere within the third frame, a file says how to get the first two.
whole=$(head -3 $clean | wc -c)
for more in 0 1 2 9 10 11 12 40 41 42 43 44 45 46 47 1000; do
    head -c $((whole + more)) $clean >"$file"
    refuses 'ends early; did tshark finish? --until 2 imports' <"$file"
    is_the_same <"$file"
done

refuses 'deeper than the limit of 256' < <(printf '[%.0s' {1..300})
refuses 'longer than the limit of 16 MiB' < <(printf '["' && head -c 17M /dev/zero | tr '\0' x)

# The output is whole, or what was there before.
target=$scratch/folder/cell.yaml
mkdir "$scratch/folder"
run 0 import $clean "${supplied[@]}" --until 2 --output "$target"
run 2 import $clean --output "$target"
run 2 import "$target" --output "$target"
has "$err" 'is the input'
(ulimit -f 1 && trap '' XFSZ && run 2 import $clean "${supplied[@]}" --output "$target")
has "$err" 'File too large'
cmp "$target" "$scratch/wanted"
[ "$(ls -A "$scratch/folder")" = cell.yaml ] || fail "a draft is left behind"

# Names stay text.
odd=$scratch/$'a: "b" #\nues: [].json'
cp $clean "$odd"
run 0 import "$odd" "${supplied[@]}" --until 2 --name $'é: "b" \\ #\nues: []' --output "$target"
has "$target" 'name: "é: \"b\" \\ #\U0000000Aues: []"'
grep -v '^name: ' "$target" | cmp - "$scratch/wanted"
run 0 check "$target"
