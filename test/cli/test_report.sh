#!/usr/bin/env bash
# ltecsi sim --report and --trace: what the files hold, and that they appear whole or not at all.
# shellcheck disable=SC2016
source test/support/command.sh

cell=test/cli/report.yaml
files=$scratch/files
page=$files/page.html
csv=$files/trace.csv
mkdir "$files"

# $out gets the page's data, the results of a run that nobody watched, and the rows of the trace.
run 0 sim $cell --report "$page" --trace "$csv"
has "$out" Goodput
{
    grep '^{"alphabet"' "$page"
    "$BUILD/ltecsi" sim $cell --json
    jq -Rs 'rtrimstr("\n") / "\n" | map(. / ",") | .[0] as $names | .[1:] |
        map([$names, .] | transpose | map({(.[0]): (.[1] | tonumber? // null)}) | add)' \
        <(cut -d, -f1-22,35 "$csv")
} >"$out"
json_is '.[0].results == .[1]' true
json_is '[.[0].ues[].refused] == [{}, {restricted: .[1].csi_refused}, {}]' true
json_is '([.[0].ues[].dropped[]] | add) == .[1].csi_dropped + .[1].csi_dropped_drx' true

json_is '.[2] | [length, .[0].tti, .[-1].tti]' '[750,0,249]'
json_is '(.[2] | map(select(.tti >= 50)) | group_by(.rnti) | map([(map(.prbs) | add),
        (map(.delivered_bytes) | add * 8 / 20 | round),
        (map(.tb1_attempt, .tb2_attempt | select(. == 1)) | length)])) ==
    (.[1].ues | map([.prbs, (.goodput_mbps * 1e4 | round), .new_blocks]))' true
json_is '(.[0].grants | map([.[0] + 50, .[2] + 70, .[4]]) | sort) ==
    (.[2] | map(select(.tti >= 50 and .prbs) | [.tti, .rnti, .layers]))' true

# A packed row of the page is within half a step of the trace.
agrees() { # SERIES VALUE-OF-A-ROW
    json_is '.[0].alphabet as $digits | .[0].close_up.links[0].'"$1"' as [$low, $step, $text] |
        [$text | scan("(.)(?:~(.))?") | map(. as $c | $c and $c != " " |
            if . then $digits | index($c) else null end) | .[0] as $level |
            range((.[1] // 0) + 1) | $level | if . then $low + . * $step else . end][:200] as $shown |
        [$shown, (.[2] | map(select(.rnti == 70 and .tti >= 50) | '"$2"'))] | transpose |
        all(.[0] == .[1] or (.[0] - .[1] | fabs) <= $step / 2 + 0.006)' true
}
agrees sinr_map .sinr_db_0
agrees cqi_map .cqi_0
agrees ri .ri
agrees mbps '(.delivered_bytes // 0) * 0.008'

# A grant has as many PRBs in each slot of the trace, and of the page, as it was said to have.
read -r -d '' prbs_by_slot <<'END' || true
def ones: ltrimstr("0x") / "" | map(. as $digit | "0123456789abcdef" | index($digit) |
    [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4][.]) | add;
rtrimstr("\n") / "\n" | .[1:] | map(. / "," | select(.[8] != "")) |
    length > 0 and all((.[8] | tonumber) as $prbs | (.[-3:-1] | map(ones)) == [$prbs, $prbs])
END
[ "$(jq -Rs "$prbs_by_slot" "$csv")" = true ] || fail "the masks of PRBs disagree with their number"
json_is '.[0].cells as $cells | (.[0].grants | map($cells[.[1]] as $cell | .[3] as $rbgs |
        [.[0] + 50, .[2] + 70, (.[9:] | map(select(.[0] != 2)[2]) | add) // ([range($cell.n_prbs) |
            select($rbgs / pow(2; . / $cell.rbg_prbs | floor) | floor % 2 == 1)] | length)]) | sort) ==
    (.[2] | map(select(.tti >= 50 and .prbs) | [.tti, .rnti, .prbs]))' true

# Users' text stays text, and the page needs nothing else.
json_is '.[0].results.name' '"</script><!-- <img src=x onerror=alert(1)> &amp;"'
[ "$(grep -c '^{"alphabet".*<' "$page")" = 0 ] || fail "a name can end the script"
has "$csv" "0,0,70,\"'=1+1;'@A\"\" <b>é</b>\","
has "$csv" ",\"'-1</script><i>\""
json_is '.[0].results | [.slices[0].name, .ues[0].slice] | unique' '["-1</script><i>"]'
[ "$(awk -F, '{ print NF }' "$csv" | sort -u)" = 51 ] || fail "the rows are not all as wide"
has "$page" "default-src 'none'"
if grep -v '^{"alphabet"' "$page" | grep -E 'https?:|src=|href=|url\(|@import|innerHTML'; then
    fail "the page refers to something else, or parses text"
fi
for part in src/cli/report/*.js src/cli/report/*.css; do
    has "$page" "$(<"$part")"
done
for column in $(head -n 1 "$csv" | tr , '\n' | grep -vE '_[1-9][0-9]*$|^tb2'); do
    has docs/reports.md "\`$column\`"
done

run 0 sim $cell --report - --rnti 72 --close-up 0.3 --duration 0.6
grep '^{"alphabet"' "$out" >"$scratch/data" && mv "$scratch/data" "$out"
json_is '.[0] | [.links[].ue, .close_up.start, .whole.bin_ms]' '[2,300,3]'

# A failed run changes no file and leaves no draft.
echo old | tee "$page" >"$csv"
untouched() {
    [ "$(ls -A "$files")" = $'page.html\ntrace.csv' ] || fail "left behind: $(ls -A "$files")"
    [ "$(cat "$page" "$csv")" = $'old\nold' ] || fail "a file was replaced"
}
refused() { # TEXT ARGUMENT...
    run 2 sim $cell "${@:2}"
    has "$err" "$1"
    untouched
}
refused 'none/x.csv: No such file' --report "$page" --trace "$files/none/x.csv"
refused 'Is a directory' --report "$files"
refused '/dev/full: No space left' --report /dev/full --trace "$csv"
refused '/dev/full: No space left' --report "$page" --trace /dev/full
(ulimit -f 8 && refused 'File too large' --report "$page")
refused 'the same file as --report' --report "$page" --trace "$files/./page.html"
refused 'has no UE 9' --report "$page" --rnti 9
refused 'measured from 0.05 to 0.25 s' --report "$page" --close-up 1
refused 'needs --trace' --report "$page" --trace-step 5
refused 'can have standard output' --json --trace -
refused 'can have standard output' --json --report /dev/stdout
cp $cell "$scratch/cell.yaml"
run 2 sim "$scratch/cell.yaml" --report "$scratch/cell.yaml"
has "$err" 'which this run reads'

"$BUILD/ltecsi" sim $cell --duration 1000 --report "$page" --trace "$csv" --trace-step 1000 &
for _ in $(seq 500); do
    [ -z "$(find "$files" -name '.ltecsi-*' -size +0)" ] || break
    sleep 0.01
done
kill $!
! wait $! 2>/dev/null || fail "the run was not interrupted"
untouched

ln -s page.html "$files/link"
chmod 640 "$page"
run 0 sim $cell --duration 0.001 --report "$files/link"
has "$page" '</html>'
[ "$(stat -c %a "$page")" = 640 ] || fail "the page's mode has changed"
