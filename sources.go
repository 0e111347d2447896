// Package ertbench carries the sources of the SDKs, so that an installed
// ertbench can write plugins that build without the module being published.
// It exports nothing: see the packages harness, sdk, suites, store and postproc.
package ertbench

import (
	"embed"

	"github.com/ertbench/ertbench/internal/author/scaffold"
)

//go:embed go.mod go.sum LICENSE sdk/*.go protocol/*.go
//go:embed internal/base/cputime/*.go internal/protocol/params/*.go internal/base/ranges/*.go internal/base/usage/*.go internal/protocol/wire/*.go
//go:embed sdk/python/ertbench/*.py sdk/python/ertbench/py.typed
var sources embed.FS

// Only a package at the module's root can embed these files.
func init() { scaffold.Sources = sources }
