#!/bin/sh
# Writes an archive into the folder $1 for each platform after it, such as linux/amd64.
set -eu
mkdir -p -- "$1"
dist=$(cd -- "$1" && pwd)
shift
cd "$(dirname "$0")/.."
version=$(sed -n 's/^const Number = "\(.*\)"$/\1/p' internal/base/version/version.go)
for platform; do
	name="ertbench-$version-${platform%/*}-${platform#*/}"
	rm -rf "${dist:?}/$name"
	GOOS=${platform%/*} GOARCH=${platform#*/} sh scripts/build.sh "$dist/$name/bin"
	find "$dist/$name" -type l -delete # Links to scripts would dangle elsewhere.
	cp -R README.md LICENSE docs examples "$dist/$name"
	tar -C "$dist" -czf "$dist/$name.tar.gz" "$name"
	rm -rf "${dist:?}/$name"
	echo "$dist/$name.tar.gz"
done
