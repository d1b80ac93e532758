#!/usr/bin/env bash
# The tarball is reproducible and builds. That one build also shows that clang has no warnings, that
# the user's flags arrive, and that the core needs neither libyaml nor jemalloc.
source test/support/package.sh

name=ltecsi-$VERSION
tree="$scratch/a b/$name"

passes make dist
mkdir "$scratch/a b"
(umask 077 && tar --extract --no-same-permissions -f "$BUILD/$name.tar.gz" -C "$scratch/a b")
cp "$BUILD/$name.tar.gz" "$scratch"
cd "$tree"
export BUILD=build

mkdir -p "$scratch/absent/jemalloc"
echo '#error "not installed"' | tee "$scratch"/absent/{yaml.h,jemalloc/jemalloc.h} >/dev/null
flags=(CC=clang WERROR=1 CFLAGS='-O0 -frecord-gcc-switches' "LDFLAGS=-Wl,-z,defs,-rpath,/from-ldflags")
without=(CPPFLAGS="-I$scratch/absent" YAML_LIBS=-lnot-installed JEMALLOC_LIBS=-lnot-installed)

passes make install-core PREFIX="$scratch/core" "${flags[@]}" "${without[@]}"
refuses 'not installed' make "${flags[@]}" "${without[@]}"
for library in $(needed_by "$scratch/core/lib/libltecsi.so"); do
    [[ $library =~ ^(libc|libm|libpthread)\.so|^ld- ]] || fail "the core needs $library"
done
PKG_CONFIG_PATH=$scratch/core/lib/pkgconfig link_by_pkg_config \
    "$scratch/core/share/ltecsi/examples/minimal.c" "$scratch/host" --static ltecsi
grants_the_peak "$scratch/host"

passes make all every-object "${flags[@]}"
run 0 sim --json --duration 0.05 conf/demo.yaml
json_is '.[0].cell_goodput_mbps > 0' true
for file in build/ltecsi build/libltecsi.so; do
    passes readelf --dynamic --string-dump=.GCC.command.line "$file"
    [[ $(<"$out") == */from-ldflags*clang*-O0* ]] || fail "CC, CFLAGS or LDFLAGS did not reach $file"
done

# From other file modes and owners, without git, and with a build in the way.
passes make dist
cmp "build/$name.tar.gz" "$scratch/$name.tar.gz" || fail "the tarball is not reproducible"
