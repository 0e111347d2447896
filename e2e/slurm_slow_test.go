//go:build linux && slow

package e2e

import (
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

// Slurm's shortest limit is a minute.
func TestSlowStatusNamesSlurmsTimeLimit(t *testing.T) {
	startSlurm(t)
	dir := t.TempDir()
	args := submitArgs(dir, "--shards 1 --step-timeout none", "--alg", misbehaving(t, "hang"), "--", "--partition=ours", "--time=1")
	job := submitted(t, testenv.Try(t, args...), 2)[0]
	awaitEmptyQueue(t)
	for _, env := range [][]string{nil, withoutSlurm} {
		wantStatus(t, env, dir, "0 failed, 2 missing", job+" 1 of 1 killed at its time limit; see ", "a longer --time")
	}
}
