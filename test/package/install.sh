#!/usr/bin/env bash
# What `make install` leaves is enough for a user, in a folder with a space in its name.
source test/support/package.sh

prefix="$scratch/my r&d"
libdir=$prefix/lib
example=$prefix/share/ltecsi/examples/minimal.c
soname=libltecsi.so.${VERSION%%.*}

(umask 077 && passes make install PREFIX="$prefix")
[ -z "$(find "$prefix" ! -perm -o+r)" ] || fail "others cannot read what is installed"
diff -r include/ltecsi "$prefix/include/ltecsi"
passes "$prefix/bin/ltecsi" --version
has "$out" "ltecsi $VERSION"
for scenario in demo playback; do
    passes env -C / "$prefix/bin/ltecsi" sim --json --duration 0.1 "$prefix/share/ltecsi/conf/$scenario.yaml"
    json_is '.[0] | [.illegal_grants, .cell_goodput_mbps > 0]' '[0,true]'
done

cat >"$scratch/arena.c" <<'END'
#include <ltecsi/jemalloc.h>
int main(void)
{
    ltecsi_allocator allocator;
    return ltecsi_jemalloc_create(4096, &allocator);
}
END

export PKG_CONFIG_PATH=$libdir/pkgconfig
passes pkg-config --exact-version="$VERSION" ltecsi
link_by_pkg_config "$example" "$scratch/shared" ltecsi
[[ " $(needed_by "$scratch/shared") " == *" $soname "* ]] || fail "the host does not ask for $soname"
grants_the_peak env LD_LIBRARY_PATH="$libdir" "$scratch/shared"
link_by_pkg_config "$example" "$scratch/static" --static ltecsi
grants_the_peak "$scratch/static"
link_by_pkg_config "$scratch/arena.c" "$scratch/arena" ltecsi-jemalloc
passes env LD_LIBRARY_PATH="$libdir" "$scratch/arena"

# CMake finds a tree that has been moved.
mv "$prefix" "$prefix moved"
cp "$prefix moved/share/ltecsi/examples/minimal.c" "$scratch"
cat >"$scratch/CMakeLists.txt" <<END
cmake_minimum_required(VERSION 3.19)
project(host C)
foreach(request ${VERSION%%.*}.999 999 0.1 "${VERSION%%.*};COMPONENTS;nothing")
  find_package(ltecsi \${request} QUIET)
  if(ltecsi_FOUND)
    message(FATAL_ERROR "ltecsi $VERSION passes for \${request}")
  endif()
endforeach()
find_package(ltecsi ${VERSION%%.*}.0 REQUIRED COMPONENTS jemalloc)
find_package(ltecsi $VERSION EXACT REQUIRED)
add_executable(shared minimal.c)
add_executable(static minimal.c)
add_executable(arena arena.c)
target_link_libraries(shared ltecsi::ltecsi)
target_link_libraries(static ltecsi::static)
target_link_libraries(arena ltecsi::jemalloc ltecsi::static)
END
passes cmake -S "$scratch" -B "$scratch/cmake" -DCMAKE_PREFIX_PATH="$prefix moved" \
    -DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF -DCMAKE_LIBRARY_PATH="$(pkg-config --variable=libdir jemalloc)"
passes cmake --build "$scratch/cmake"
grants_the_peak "$scratch/cmake/shared"
grants_the_peak "$scratch/cmake/static"
[[ $(needed_by "$scratch/cmake/static") != *ltecsi* ]] || fail "ltecsi::static is not static"
passes "$scratch/cmake/arena"
mv "$prefix moved" "$prefix"

touch "$prefix/share/ltecsi/conf/mine.yaml"
passes make uninstall PREFIX="$prefix"
left=$(cd "$prefix" && find . ! -type d -o -name 'ltecsi*' | paste -sd ' ')
[ "$left" = "./share/ltecsi ./share/ltecsi/conf/mine.yaml" ] || fail "uninstalling leaves $left"

stage="$scratch/it's staged"
folders=(DESTDIR="$stage" PREFIX="$scratch/p" BINDIR="$scratch/b" LIBDIR="$scratch/p/lib64"
    INCLUDEDIR="$scratch/i" DATADIR="$scratch/d" MANDIR="$scratch/m")
passes make install "${folders[@]}"
for file in b/ltecsi p/lib64/{libltecsi.so,cmake/ltecsi/ltecsi-config.cmake} i/ltecsi/ltecsi.h \
    d/ltecsi/conf/demo.yaml m/man1/ltecsi.1; do
    [[ -f $stage$scratch/$file && ! -e $scratch/$file ]] || fail "$file is not staged"
done
refuses '' grep -rF "$stage" "$stage"
refuses '' grep -rIE '@[A-Z_]+@' "$stage"
PKG_CONFIG_PATH=$stage$scratch/p/lib64/pkgconfig passes pkg-config --cflags --libs ltecsi
has "$out" "-I$scratch/i -L$scratch/p/lib64 -lltecsi"
passes make uninstall "${folders[@]}"

refuses 'PREFIX must be an absolute path' make install DESTDIR="$stage/" PREFIX=here
refuses 'LIBDIR may hold spaces, but' make install DESTDIR="$stage" LIBDIR='/a;b'
refuses 'BUILD must be one path without spaces' make BUILD="$scratch/a b"
[ -z "$(find "$stage" ! -type d)" ] || fail "files are left in $stage"
