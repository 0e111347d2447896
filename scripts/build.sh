#!/bin/sh
# Builds ertbench and every plugin under plugins/ into the folder $1.
#
# A plugin is a main package in plugins/NAME/cmd/ertbench-NAME, or a folder
# plugins/NAME that is a main package itself, as "ertbench plugin new" writes it.
# A script plugins/NAME/ertbench-NAME is linked, after running any Makefile beside it.
set -eu
mkdir -p -- "$1"
out=$(cd -- "$1" && pwd)
cd "$(dirname "$0")/.."
go=${GO:-go}

# Without paths or commit stamps, the same source gives the same binary, so a
# rebuild does not count as a changed plugin.
build() { CGO_ENABLED=0 "$go" build -trimpath -buildvcs=false "$@"; }

build -o "$out/" ./cmd/... ./plugins/.../cmd/...
for dir in plugins/*/; do
	if grep -qs '^package main' "$dir"*.go; then
		(cd "$dir" && build -o "$out/ertbench-$(basename "$dir")$("$go" env GOEXE)" .)
		continue
	fi
	if [ -f "$dir"Makefile ]; then
		make -s -C "$dir"
	fi
	for script in "$dir"ertbench-*; do
		if [ -f "$script" ] && [ "$(head -c 2 "$script")" = '#!' ]; then
			ln -sf "$PWD/$script" "$out/"
		fi
	done
done
