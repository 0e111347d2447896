package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
)

// defaultArrayLimit is Slurm's default MaxArraySize.
const defaultArrayLimit = 1001

// call runs one of Slurm's commands and returns its output.
func call(ctx context.Context, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not installed here: submit from a cluster's login node, or see the jobs with --dry-run", program)
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(stderr.String()))
	}
	return string(out), nil
}

var limitSetting = regexp.MustCompile(`(?m)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)

// arrayLimit returns the most tasks that the cluster takes in one array.
func arrayLimit(ctx context.Context) int {
	config, _ := call(ctx, "scontrol", "show", "config") // If it is wrong, sbatch says so.
	limit := 0
	for _, match := range limitSetting.FindAllStringSubmatch(config, -1) {
		if n, _ := strconv.Atoi(match[1]); limit == 0 || n > 0 && n < limit {
			limit = n
		}
	}
	if limit == 0 {
		return defaultArrayLimit
	}
	return limit
}

// queued returns the array tasks that have not ended, as "JOB_TASK".
func queued(ctx context.Context) (map[string]bool, error) {
	out, err := call(ctx, "squeue", "--noheader", "--array", "--all", "--format=%i",
		"--states=PENDING,RUNNING,SUSPENDED,COMPLETING,CONFIGURING,REQUEUED,REQUEUE_HOLD,RESIZING,STOPPED")
	tasks := map[string]bool{}
	for id := range strings.FieldsSeq(out) {
		tasks[id] = true
	}
	return tasks, err
}

// jobID matches the answer of sbatch --parsable, which sites may surround with notices.
var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

func sbatch(ctx context.Context, options []string, script string) (string, error) {
	out, err := call(ctx, "sbatch", append(append([]string{"--parsable"}, options...), script)...)
	if err != nil {
		return "", err
	}
	match := jobID.FindStringSubmatch(out)
	if match == nil {
		return "", fmt.Errorf("sbatch gave no job number, but %q", out)
	}
	return match[1], nil
}
