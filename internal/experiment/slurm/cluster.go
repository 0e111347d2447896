package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// defaultArrayLimit is Slurm's default MaxArraySize.
const defaultArrayLimit = 1001

// withheld lists, for each command, how the variables start that it must not see.
// Some would hide our jobs, one would make an array of the report job, and the
// rest would pass the limits of the job that submits for those of the new one.
var withheld = map[string][]string{
	"squeue":   {"SQUEUE_", "SLURM_CLUSTERS="},
	"sacct":    {"SACCT_", "SLURM_CLUSTERS="},
	"scontrol": {"SLURM_CLUSTERS="},
	"sbatch":   {"SBATCH_ARRAY_INX=", "SLURM_MEM_PER_", "SLURM_CPUS_"},
}

// call runs one of Slurm's commands and returns its output, even if it fails.
func call(ctx context.Context, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &stderr
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return slices.ContainsFunc(withheld[program], func(start string) bool { return strings.HasPrefix(variable, start) })
	})
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		err = notInstalled(program)
	case err != nil:
		err = fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(stderr.String()))
	}
	return string(out), err
}

type notInstalled string

func (n notInstalled) Error() string {
	return string(n) + " is not installed here: submit from a cluster's login node, or see the jobs with --dry-run"
}

// A site is the cluster that Slurm's commands reach unless they are told another.
type site struct {
	name string // empty if unknown
	// arrayLimit is the most tasks that it takes in one array.
	arrayLimit int
}

var (
	limitSetting = regexp.MustCompile(`(?m)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)
	nameSetting  = regexp.MustCompile(`(?m)^ClusterName\s*=\s*(\S+)`)
)

// readSite describes the named cluster, or this one.
func readSite(ctx context.Context, cluster string) (s site) {
	config, _ := call(ctx, "scontrol", site{}.reach(cluster, "show", "config")...) // If it is wrong, sbatch says so.
	if match := nameSetting.FindStringSubmatch(config); match != nil {
		s.name = match[1]
	}
	for _, match := range limitSetting.FindAllStringSubmatch(config, -1) {
		if n, _ := strconv.Atoi(match[1]); s.arrayLimit == 0 || n > 0 && n < s.arrayLimit {
			s.arrayLimit = n
		}
	}
	if s.arrayLimit == 0 {
		s.arrayLimit = defaultArrayLimit
	}
	return s
}

// reach directs a command's arguments at a cluster. This one is never named,
// since that needs an accounting database.
func (s site) reach(cluster string, args ...string) []string {
	if cluster == "" || cluster == s.name {
		return args
	}
	return append([]string{"-M", cluster}, args...)
}

// A listed is a line of the queue: a job, or a task of an array.
type listed struct {
	cluster, job, task string
	state, reason      string
	// origin is the job's name and the path of its script.
	origin string
}

// endings are the states of a job that will not run again. Any other, such as
// one that a later Slurm adds, counts as queued.
var endings = map[string]string{
	"COMPLETED": completed, "FAILED": failed, "CANCELLED": cancelled, "TIMEOUT": outOfTime, "OUT_OF_MEMORY": outOfMemory,
	"PREEMPTED": preempted, "NODE_FAIL": nodeFailed, "BOOT_FAIL": nodeFailed, "DEADLINE": "not run by its deadline",
}

func (l listed) live() bool { return endings[l.state] == "" }

// queue lists the jobs that a cluster knows, those that have just ended included.
func (s site) queue(ctx context.Context, cluster string) ([]listed, error) {
	out, err := call(ctx, "squeue", s.reach(cluster, "--noheader", "--array", "--all", "--states=all", "--format=%i|%T|%r|%j %o")...)
	var jobs []listed
	for line := range strings.Lines(out) {
		if name, ok := strings.CutPrefix(line, "CLUSTER: "); ok {
			cluster = strings.TrimSpace(name)
			continue
		}
		fields := append(strings.SplitN(strings.TrimSpace(line), "|", 4), "", "", "")
		job, task, _ := strings.Cut(fields[0], "_")
		jobs = append(jobs, listed{cluster, job, task, fields[1], fields[2], fields[3]})
	}
	return jobs, err
}

// accounts returns the last states of a job and its tasks, by "JOB" or "JOB_TASK". It is empty without accounting.
func (s site) accounts(ctx context.Context, cluster, job string) map[string]string {
	out, _ := call(ctx, "sacct", s.reach(cluster, "--noheader", "--parsable2", "--format=JobID,State", "--jobs="+job)...)
	states := map[string]string{}
	for line := range strings.Lines(out) {
		step, state, _ := strings.Cut(strings.TrimSpace(line), "|")
		id, _, _ := strings.Cut(step, ".")
		// The job comes before its steps, and only a step may tell of memory.
		if state, _, _ = strings.Cut(state, " "); states[id] == "" || state == "OUT_OF_MEMORY" {
			states[id] = state
		}
	}
	return states
}

// jobID matches the answer of sbatch --parsable, which sites may surround with notices.
var jobID = regexp.MustCompile(`(?m)^(\d+)(?:;(\S*))?\s*$`)

// errUnanswered means that a job may be queued although sbatch has not said so.
var errUnanswered = errors.New("the job may be queued all the same, and is then not submitted again")

// sbatch returns a job's number, and its cluster if one was asked for.
func sbatch(ctx context.Context, options []string, script string) (job, cluster string, err error) {
	out, err := call(ctx, "sbatch", append(append([]string{"--parsable"}, options...), script)...)
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch match := jobID.FindStringSubmatch(out); {
	case match != nil && (err == nil || exited && strings.HasSuffix(err.Error(), ": ")):
		return match[1], match[2], nil // With --wait, a silent failure is the job's.
	case err == nil:
		return "", "", fmt.Errorf("sbatch gave no job number, but %q; %w", out, errUnanswered)
	case exited && (match != nil || !exit.Exited() || strings.Contains(err.Error(), "timed out") || strings.Contains(err.Error(), "Zero Bytes")):
		return "", "", fmt.Errorf("%w; %w", err, errUnanswered)
	}
	return "", "", err
}
