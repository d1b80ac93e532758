# shellcheck shell=bash
# What the scripts of `make test-package` share. They write only to $scratch and $BUILD.
source test/support/command.sh

unset MAKEFLAGS MAKELEVEL DESTDIR PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR MANDIR PKGCONFIGDIR CMAKEDIR
export LDCONFIG=
read -ra compiler <<<"${CC:-cc}"

passes() { # COMMAND...: leaves the output in $out and $err
    "$@" >"$out" 2>"$err" || fail "$* fails: $(tail -n 40 "$err")"
}

refuses() { # MESSAGE COMMAND...
    if "${@:2}" >"$out" 2>"$err"; then
        fail "${*:2} passes"
    fi
    has "$err" "$1"
}

needed_by() { # FILE: the shared libraries, on one line
    objdump -p "$1" | awk '$1 == "NEEDED" { print $2 }' | sort | xargs
}

# Category 4's peak, as in test/examples/test_minimal.sh.
grants_the_peak() { # COMMAND...
    passes "$@"
    has "$out" '100 PRBs, 2 layers, 75376 + 75376 bits'
}

link_by_pkg_config() { # SOURCE PROGRAM PKG_CONFIG_ARGUMENT...
    local -a flags
    # shellcheck disable=SC2162 # pkg-config escapes spaces with backslashes
    read -a flags < <(pkg-config --cflags --libs "${@:3}")
    [ "$3" != --static ] || flags+=(-static)
    passes "${compiler[@]}" "$1" "${flags[@]}" -o "$2"
}
