//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/shell"
	"github.com/ertbench/ertbench/internal/base/testenv"
)

func TestStatusNamesMixedVersionsAndAFailedSpotCheck(t *testing.T) {
	dir, plugin := t.TempDir(), filepath.Join(t.TempDir(), "plugin")
	run := func(edit, instances string) string {
		must(t, os.WriteFile(plugin, []byte("#!/bin/sh\n# "+edit+"\nexec "+shell.Quote(testenv.Bin(t, "ertbench-cpso"))), 0o700))
		testenv.Ertbench(t, runArgs(dir, "--functions 1 --dims 2 --budget 50 --on-change keep --instances "+instances, "--alg", plugin)...)
		return testenv.Ertbench(t, "status", dir)
	}
	run("first", "1")
	if status := run("second, which runs nothing", "1"); strings.Contains(status, "cpso has") || strings.Contains(status, "spot check") {
		t.Errorf("one version has run, and repeats:\n%s", status)
	}
	if status := run("third", "2"); !strings.Contains(status, "cpso has trials from 2 versions") {
		t.Errorf("two versions have run:\n%s", status)
	}
	unseeded := runFresh(t, "--functions 1 --dims 2 --budget 50 --instances 1", "--alg", misbehaving(t, "unseeded"))
	wantResult(t, testenv.Try(t, "status", unseeded), 0, "test failed the spot check")
}
