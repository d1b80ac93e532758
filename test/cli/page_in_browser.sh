#!/usr/bin/env bash
# The page's script draws every chart without an error, and shows users' text as text.
source test/support/command.sh

browser=("${CHROMIUM:-chromium}" --headless --disable-gpu --disable-quic --no-first-run
    --disable-background-networking --disable-component-update --disable-sync
    --enable-logging=stderr --user-data-dir="$scratch/profile")
command -v "${browser[0]}" >/dev/null || fail "install Chromium, or name it in CHROMIUM"
[ "$(id -u)" != 0 ] || browser+=(--no-sandbox)

draws() { # CHARTS ADDRESS-FRAGMENT ARGUMENT...: leaves the drawn document in $out
    run 0 sim test/cli/report.yaml --report "$scratch/page.html" "${@:3}"
    timeout 60 "${browser[@]}" --dump-dom "file://$scratch/page.html#$2" >"$out" 2>"$err" ||
        fail "the browser failed: $(tail -n 5 "$err")"
    ! grep CONSOLE "$err" || fail "the page wrote to the console"
    local charts
    charts=$(grep -o '<canvas' "$out" | wc -l)
    [ "$charts" = "$1" ] || fail "$charts charts, not $1"
}

draws 10 ''
has "$out" '<h1 id="title">&lt;/script&gt;&lt;!-- &lt;img src=x onerror=alert(1)&gt; &amp;amp;</h1>'
has "$out" '&lt;b&gt;é&lt;/b&gt;</h2>'
has "$out" '<td class="text">-1&lt;/script&gt;&lt;i&gt;</td><td class="text">proportional-fair</td>'
has "$out" 'refused by the library</td><td class="text">restricted</td>'
draws 11 'rnti=71&span=whole'
draws 2 'rnti=371' --set 'ues[2].count=300'
has "$out" 'Run again with --rnti 371.</div>'
echo "The page works in $("${browser[0]}" --version 2>/dev/null)."
