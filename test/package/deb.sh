#!/usr/bin/env bash
# The Debian package, unpacked rather than installed, so that the test changes nothing outside.
source test/support/package.sh

root=$scratch/root
libdir=$root/usr/lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)

passes make deb
package=$(tail -n 1 "$out")
passes dpkg-deb --field "$package" Version Depends
for text in "Version: $VERSION" 'libc6 (>=' libyaml-0-2 libjemalloc2; do
    has "$out" "$text"
done

dpkg-deb --raw-extract "$package" "$root"
passes env -C "$root" md5sum --check DEBIAN/md5sums
cmp LICENSE "$root/usr/share/doc/ltecsi/copyright"
refuses '' grep -rF "$PWD/" "$root/usr/bin" "$root/usr/lib"
passes zgrep "^\.TH LTECSI .*ltecsi $VERSION" "$root/usr/share/man/man1/ltecsi.1.gz"
passes "$root/usr/bin/ltecsi" sim --json --duration 0.1 "$root/usr/share/ltecsi/conf/demo.yaml"
json_is '.[0].cell_goodput_mbps > 0' true

export PKG_CONFIG_PATH=$libdir/pkgconfig PKG_CONFIG_SYSROOT_DIR=$root
link_by_pkg_config "$root/usr/share/ltecsi/examples/minimal.c" "$scratch/shared" ltecsi
grants_the_peak env LD_LIBRARY_PATH="$libdir" "$scratch/shared"
link_by_pkg_config "$root/usr/share/ltecsi/examples/minimal.c" "$scratch/static" --static ltecsi
grants_the_peak "$scratch/static"
